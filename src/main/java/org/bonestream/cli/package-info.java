/** The commands, and the embedded broker. */
package org.bonestream.cli;

/** The commands, with one class for each. Start with {@link Main}, which lists them. */
package org.bonestream.cli;

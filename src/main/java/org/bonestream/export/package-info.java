/** Writes solved motion as animation files, tables and pose messages. */
package org.bonestream.export;

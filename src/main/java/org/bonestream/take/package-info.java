/**
 * Puts one performer's frames in order and cuts them into takes. Plain Java, with no clock of its
 * own.
 */
package org.bonestream.take;

/** Turns body landmarks into poses. */
package org.bonestream.solve.body;

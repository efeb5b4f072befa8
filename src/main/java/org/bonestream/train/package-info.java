/** Makes the shipped weights from recorded motion, seeded, to the same bits on every run. */
package org.bonestream.train;

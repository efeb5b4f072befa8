/** Turns ARKit's 91 joint matrices into poses. */
package org.bonestream.solve.arkit;

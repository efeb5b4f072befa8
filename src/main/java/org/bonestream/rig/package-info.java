/** Reads users' humanoid rigs, and moves them as the built-in skeleton moves. */
package org.bonestream.rig;

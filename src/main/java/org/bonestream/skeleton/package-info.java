/** The 17 bones, poses on them, and kinematics. */
package org.bonestream.skeleton;

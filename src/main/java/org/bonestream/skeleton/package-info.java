/**
 * The 17 bones, poses on them, and kinematics.
 *
 * <p>Start with {@link Skeleton}. It defines model space. Motion beyond the 17 bones, such as
 * fingers or a face, goes into a new {@link PosePart}, and a new anatomical angle into {@link
 * JointAngles}.
 */
package org.bonestream.skeleton;

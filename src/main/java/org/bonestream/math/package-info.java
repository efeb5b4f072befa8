/**
 * Vector, quaternion and ramp functions that JOML lacks, or that must give the same bits on every
 * JVM.
 *
 * <p>Start with {@link Quaternions}.
 */
package org.bonestream.math;

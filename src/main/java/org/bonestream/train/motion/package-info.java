/**
 * Motion to learn from: recorded, augmented, and generated from key poses. docs/training-data.md
 * describes it.
 *
 * <p>Start with {@link MotionSampler}.
 */
package org.bonestream.train.motion;

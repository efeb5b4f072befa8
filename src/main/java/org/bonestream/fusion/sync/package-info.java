/**
 * Brings cameras that share no trigger onto a common clock, and resamples them into multi-view
 * frames. It needs no calibration.
 *
 * <p>Start with {@link FrameSynchronizer}. {@link ClockOffsets} measures the offsets from the
 * performer's motion, and {@link OffsetTimeline} does so over a whole take. The thresholds that
 * accept or reject a measurement are in {@link PairwiseLag}.
 */
package org.bonestream.fusion.sync;

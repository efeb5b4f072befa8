package org.bonestream.video;

import java.io.Serializable;

/**
 * A part of a video that can be decoded without the parts before it.
 *
 * @param keyframeTicks where decoding starts, in the stream's own unit; {@link Long#MIN_VALUE} for
 *     the file's start
 * @param fromUs the time of its first image. Those from the keyframe up to here belong to the
 *     segment before, and let a tracker settle.
 * @param untilUs where the next segment starts
 */
public record VideoSegment(String file, long keyframeTicks, long fromUs, long untilUs)
    implements Serializable {}

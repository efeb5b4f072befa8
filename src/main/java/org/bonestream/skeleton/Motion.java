package org.bonestream.skeleton;

/**
 * A solved take at an even frame rate, as exporters get it.
 *
 * @param layout the name of the source's layout, which tells what {@link Pose#parts} holds
 * @param frameCount at least 1
 * @param poses can be read more than once, and may be far larger than memory. Each quaternion is in
 *     the hemisphere of the one before it.
 */
public record Motion(
    String performer,
    String take,
    String layout,
    Skeleton skeleton,
    int frameCount,
    double frameSeconds,
    Iterable<Pose> poses) {}

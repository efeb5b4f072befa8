package org.bonestream.train.corpus;

import org.bonestream.train.motion.MotionClip;

/**
 * What the detector saw of a rendered performer at 30 fps, and the motion that was rendered.
 *
 * @param detector {@code lite}, {@code full} or {@code heavy}
 * @param lengths of the thigh, shin, upper arm and forearm, and between the hip joints, in metres
 * @param landmarks for each frame, 33 times world x, y, z, image x, y, z and visibility; empty
 *     where nobody was found
 * @param truth its roots are midway between the hip joints
 */
public record CorpusClip(
    String motion,
    String avatar,
    String detector,
    CorpusCamera camera,
    double[] lengths,
    float[][] landmarks,
    MotionClip truth) {}

package org.bonestream.detect;

import java.io.Serializable;

/**
 * The TensorFlow Lite files of the person detector and of one landmark model, as bytes, so that
 * they can travel with a job.
 */
public record PoseModels(byte[] personDetector, byte[] landmarks) implements Serializable {}

package org.bonestream.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.joml.Matrix4f;
import org.joml.Quaternionf;

/** Simple streams of the kinds of source that no sample covers, for tests of the pipeline. */
public final class SyntheticSources {
  private static final int[] COCO_IN_MEDIAPIPE = {
    0, 2, 5, 7, 8, 11, 12, 13, 14, 15, 16, 23, 24, 25, 26, 27, 28
  };

  private SyntheticSources() {}

  /** Sensors that lie along the model's axes, at rest. */
  public static List<Frame> sensorCalibration(String performer) {
    List<Frame> frames = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      frames.add(sensors(performer, SampleFrames.us(i), 0, i < 30 ? "align" : "tpose"));
    }
    return frames;
  }

  /** A body that turns on the spot, at 60 fps. */
  public static List<Frame> rawSensors(String performer, long startUs, int frames) {
    return IntStream.range(0, frames)
        .mapToObj(i -> sensors(performer, startUs + SampleFrames.us(i) / 2, 0.01f * i, ""))
        .toList();
  }

  private static Frame sensors(String performer, long timestampUs, float yaw, String mark) {
    Quaternionf heading = new Quaternionf().rotationY(yaw);
    float[] orientations = new float[24];
    float[] accelerations = new float[18];
    for (int sensor = 0; sensor < Frame.Inertial.SENSORS; sensor++) {
      orientations[4 * sensor + 1] = heading.y;
      orientations[4 * sensor + 3] = heading.w;
      accelerations[3 * sensor + 1] = 9.81f;
    }
    return new Frame(
        performer,
        "",
        "",
        timestampUs,
        new Frame.Inertial(orientations, accelerations, true, mark));
  }

  /** The boxing sample as 2D COCO-17 keypoints, in pixels. */
  public static List<Frame> keypoints2d(String performer, int frames) {
    return SampleFrames.take(performer, 0, frames).stream()
        .map(frame -> frame.with(toCoco17((Frame.Landmarks) frame.data())))
        .toList();
  }

  private static Frame.Landmarks toCoco17(Frame.Landmarks landmarks) {
    float[] image = new float[4 * COCO_IN_MEDIAPIPE.length];
    for (int point = 0; point < COCO_IN_MEDIAPIPE.length; point++) {
      int from = 4 * COCO_IN_MEDIAPIPE[point];
      image[4 * point] = landmarks.image()[from] * landmarks.width();
      image[4 * point + 1] = landmarks.image()[from + 1] * landmarks.height();
      image[4 * point + 2] = Float.NaN;
      image[4 * point + 3] = landmarks.image()[from + 3];
    }
    return new Frame.Landmarks(
        Layout.COCO17, Frame.ABSENT, image, landmarks.width(), landmarks.height());
  }

  /**
   * ARKit frames whose joints stand in a vertical line, on an anchor that rotates. They are
   * well-formed, but show no real body.
   */
  public static List<Frame> arkitJoints(String performer, int frames) {
    float[] joints = new float[16 * Frame.Joints.COUNT];
    for (int joint = 0; joint < Frame.Joints.COUNT; joint++) {
      new Matrix4f().translation(0, 0.01f * joint, 0).get(joints, 16 * joint);
    }
    return IntStream.range(0, frames)
        .mapToObj(
            i ->
                new Frame(
                    performer,
                    "",
                    "",
                    SampleFrames.us(i),
                    new Frame.Joints(
                        new Matrix4f().rotationY(0.01f * i).get(new float[16]), joints)))
        .toList();
  }
}

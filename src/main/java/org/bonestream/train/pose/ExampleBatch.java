package org.bonestream.train.pose;

import java.util.Arrays;
import org.bonestream.math.Ramps;
import org.bonestream.solve.body.model.PoseFeatures;
import org.bonestream.solve.body.model.PoseOutputs;
import org.bonestream.solve.body.segment.BoneAxes;
import org.bonestream.solve.body.segment.Segments;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.bonestream.solve.floor.ContactJoint;
import org.bonestream.train.motion.MotionClip;
import org.bonestream.train.pose.Shot.ShotFrame;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * The inputs and right answers for one step of training. Both arrays have a row for each number,
 * and in it the first frame of every shot, then the second, and so on.
 */
final class ExampleBatch {
  static final int SHOTS = 64;
  static final int FRAMES = 30;
  static final int COLUMNS = SHOTS * FRAMES;

  /**
   * The targets are laid out as {@link PoseOutputs}, up to its gates. This row, of one of its
   * errors, holds 1 where the root counts.
   */
  static final int ROOT_WEIGHT = PoseOutputs.ERRORS;

  /** A joint is surely at rest under the first speed, and surely moving over the second. */
  private static final double[] STILL_SPEEDS_MPS = {0.12, 0.3};

  /** A surface surely touches the floor under the first height, and surely not over the second. */
  private static final double[] TOUCHING_METERS = {0.035, 0.09};

  /** A detection whose root is farther off than this is of something else. */
  private static final double MAX_ROOT_UNITS = 15;

  final float[] features = new float[PoseFeatures.WITH_AXES * COLUMNS];
  final float[] targets = new float[PoseOutputs.GATES * COLUMNS];

  /** Fills in one shot's columns. */
  void put(int number, Shot shot, ImitatedSource source, double stepSeconds) {
    Segments segments =
        new Segments(new ViewSpaceLandmarks(observation -> ImitatedSource.HALF_FOV_TANGENT));
    PoseFeatures encoder = new PoseFeatures();
    float[] encoded = new float[PoseFeatures.WITH_AXES];
    Vector3d vector = new Vector3d();
    for (int t = 0; t < FRAMES; t++) {
      int column = t * SHOTS + number;
      ShotFrame frame = shot.frames[t];
      boolean seen = segments.measure(source.observation(t));
      encoded = seen ? encoder.encode(segments, stepSeconds) : encoded;
      for (int row = 0; row < encoded.length; row++) {
        features[row * COLUMNS + column] = encoded[row];
      }
      ViewSpaceLandmarks landmarks = segments.landmarks();
      Quaterniond cameraToView =
          landmarks.viewToCamera().conjugate(new Quaterniond()).mul(source.cameraToSource);
      Quaterniond toView = frame.viewToCamera().premul(cameraToView);
      for (int axis = 0; axis < BoneAxes.COUNT; axis++) {
        put(
            3 * axis,
            column,
            toView.transformUnit(
                BoneAxes.rotated(axis, frame.rotations[BoneAxes.bone(axis)], vector)));
      }
      put(
          3 * PoseOutputs.UP,
          column,
          cameraToView.transformUnit(shot.cameraToLevel.transformInverseUnit(vector.set(0, 1, 0))));
      cameraToView.transformUnit(frame.root, vector);
      if (landmarks.hasImage()) {
        vector.div(shot.size).add(0, 0, landmarks.distance() / segments.size());
      } else {
        vector.sub(landmarks.center()).div(segments.size());
      }
      boolean located = seen && source.hasPosition() && landmarks.hasImage() == source.hasImage();
      located &= vector.div(PoseOutputs.rootUnits(segments)).length() < MAX_ROOT_UNITS;
      put(PoseOutputs.ROOT, column, located ? vector : vector.zero());
      targets[ROOT_WEIGHT * COLUMNS + column] = located ? 1 : 0;
    }
    putContacts(number, shot, stepSeconds);
  }

  private void putContacts(int number, Shot shot, double stepSeconds) {
    MotionClip truth = shot.truth();
    Quaterniond[][] world = truth.world();
    Vector3d[][] joints = new Vector3d[FRAMES][];
    Arrays.setAll(joints, t -> shot.skeleton.positions(truth.roots()[t], world[t]));
    for (int t = 0; t < FRAMES; t++) {
      int column = t * SHOTS + number;
      int after = Math.max(1, t);
      double grounded = 0;
      for (ContactJoint joint : ContactJoint.ALL) {
        double speed =
            joints[after][joint.bone].distance(joints[after - 1][joint.bone]) / stepSeconds;
        double touching =
            Ramps.ramp(
                joints[t][joint.bone].y - joint.depth(world[t], shot.skeleton),
                TOUCHING_METERS[1],
                TOUCHING_METERS[0]);
        targets[(PoseOutputs.STILL + joint.ordinal()) * COLUMNS + column] =
            (float) Ramps.ramp(speed, STILL_SPEEDS_MPS[1], STILL_SPEEDS_MPS[0]);
        targets[(PoseOutputs.TOUCHING + joint.ordinal()) * COLUMNS + column] = (float) touching;
        grounded = Math.max(grounded, touching);
      }
      targets[(PoseOutputs.TOUCHING + ContactJoint.COUNT) * COLUMNS + column] = (float) grounded;
    }
  }

  private void put(int row, int column, Vector3d vector) {
    for (int i = 0; i < 3; i++) {
      targets[(row + i) * COLUMNS + column] = (float) vector.get(i);
    }
  }
}

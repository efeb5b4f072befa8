package org.bonestream.solve.body.model;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.Observation.Origin;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.solve.body.segment.BoneAxes;
import org.bonestream.solve.body.segment.Segment;
import org.bonestream.solve.body.segment.Segments;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * The input of the {@link PoseModel} for one frame. It is the same for every layout: what a source
 * lacks is zero, and flags say what kind of source it is. Lengths are relative to the body's size,
 * and directions are in view space, so neither the lens nor the place in the image matters.
 */
public final class PoseFeatures implements Stateful {
  /** The landmarks whose positions and velocities are features. They show contact. */
  private static final int[] MOVING =
      Stream.of(
              Landmark.LEFT_HIP,
              Landmark.LEFT_SHOULDER,
              Landmark.LEFT_ELBOW,
              Landmark.LEFT_WRIST,
              Landmark.LEFT_KNEE,
              Landmark.LEFT_ANKLE)
          .flatMapToInt(left -> IntStream.of(left.ordinal(), left.ordinal() + 1))
          .toArray();

  /** How many numbers the network reads. The measured {@link BoneAxes} follow them. */
  public static final int COUNT = 6 * Segment.COUNT + 5 * MOVING.length + 18 + 11;

  public static final int WITH_AXES = COUNT + 3 * BoneAxes.COUNT;

  /** The segments along the trunk's axes, in the order of {@link BoneAxes}. */
  private static final List<Segment> TRUNK_SEGMENTS =
      List.of(
          Segment.TRUNK,
          Segment.HIPS,
          Segment.TRUNK,
          Segment.SHOULDERS,
          Segment.TRUNK,
          Segment.SHOULDERS,
          Segment.NECK,
          Segment.EARS,
          Segment.NECK,
          Segment.EARS);

  /** A velocity is the distance from a running mean with this time constant, over that time. */
  private static final double VELOCITY_SECONDS = 0.05;

  /**
   * The time constant of the mean distance, against which the body grows or shrinks in the image.
   */
  private static final double DISTANCE_SECONDS = 0.4;

  private static final double MAX_MAGNITUDE = 4;

  /** For each moving landmark, and NaN while it is missing. */
  private final Vector3d[] meanPositions = Vectors.array(MOVING.length);

  private final double[] meanDistances = new double[2];
  private final Vector3d[] axes = Vectors.array(BoneAxes.COUNT);
  private final Vector3d scratch = new Vector3d();
  private float[] values = {};
  private int at;

  public PoseFeatures() {
    reset();
  }

  /** Forgets the frames so far. */
  public void reset() {
    Arrays.fill(meanDistances, 0);
    for (Vector3d mean : meanPositions) {
      mean.set(Double.NaN);
    }
  }

  /** Encodes a measured frame that comes this long after the last, as a new array. */
  public float[] encode(Segments segments, double seconds) {
    values = new float[WITH_AXES];
    at = 0;
    putSegments(segments);
    putMotion(segments, seconds);
    putSource(segments.landmarks());
    putAxes(segments);
    return values;
  }

  private void putSegments(Segments segments) {
    ViewSpaceLandmarks landmarks = segments.landmarks();
    for (Segment segment : Segment.ALL) {
      double visibility = segments.visibility(segment);
      if (visibility == 0) {
        at += 6;
        continue;
      }
      double scale = 1 / (segments.size() * segment.usualLength);
      put(scale * segments.span(segment).x());
      put(scale * segments.span(segment).y());
      put(landmarks.worldSpan(segment, scratch).mul(scale));
      // MediaPipe's visibilities crowd just under 1, and the fourth root spreads them.
      put(1.25 - Math.sqrt(Math.sqrt(1 - visibility)));
    }
  }

  private void putMotion(Segments segments, double seconds) {
    ViewSpaceLandmarks landmarks = segments.landmarks();
    double distance = landmarks.distance() / segments.size();
    double gain = Ramps.lagFraction(seconds, VELOCITY_SECONDS);
    // For steady motion this gives the same velocity at every frame rate.
    double perSecond = gain / seconds;
    for (int i = 0; i < MOVING.length; i++) {
      Vector3dc point = landmarks.point(MOVING[i]);
      put(2 * point.x() / segments.size());
      put(2 * point.y() / segments.size());
      if (!landmarks.has(MOVING[i])
          || (landmarks.hasImage() && landmarks.ray(MOVING[i]).z() == 0)) {
        scratch.set(Double.NaN);
      } else if (landmarks.hasImage()) {
        scratch.set(landmarks.ray(MOVING[i]));
      } else {
        scratch.set(point).add(landmarks.center());
      }
      Vector3d mean = meanPositions[i];
      if (Double.isNaN(scratch.x + mean.x)) {
        mean.set(scratch);
        at += 3;
        continue;
      }
      mean.fma(gain, scratch.sub(mean));
      double speed =
          scratch.mul(perSecond * (landmarks.hasImage() ? distance : 1 / segments.size())).length();
      scratch.mul(1 / (1 + speed / 2));
      put(scratch.x);
      put(scratch.y);
      put(Math.sqrt(speed));
    }
    for (int i = 0; i < meanDistances.length; i++) {
      double mean = meanDistances[i] > 0 && distance > 0 ? meanDistances[i] : distance;
      double fraction = i == 0 ? gain : Ramps.lagFraction(seconds, DISTANCE_SECONDS);
      meanDistances[i] = mean + fraction * (distance - mean);
      put(distance > 0 ? 10 * (meanDistances[i] / distance - 1) : 0);
    }
    put(distance > 0 ? 2 / (1 + distance) : 0);
  }

  private void putSource(ViewSpaceLandmarks landmarks) {
    Observation observation = landmarks.observation();
    put(landmarks.hasImage());
    put(landmarks.hasWorld());
    put(landmarks.hasMediaPipeDepth());
    put(observation.layout().has(Trait.BLAZEPOSE_MODEL));
    put(observation.depth() == Depth.TRIANGULATED);
    put(observation.origin() == Origin.STUDIO);
    put(observation.origin() == Origin.HIPS && !landmarks.hasImage());
    put(!landmarks.hasPair(Landmark.LEFT_HIP.ordinal()));
  }

  /** Axes that are cross products are features too, since a network is slow to learn products. */
  private void putAxes(Segments segments) {
    for (int i = 0; i < BoneAxes.LIMBS; i++) {
      direction(segments, TRUNK_SEGMENTS.get(i), axes[i]);
    }
    for (int side = 0; side < 2; side++) {
      int arm = BoneAxes.arm(side);
      int leg = BoneAxes.leg(side);
      measureLimb(
          segments,
          arm,
          Segment.LEFT_UPPER_ARM.onSide(side),
          Segment.LEFT_FOREARM.onSide(side),
          Segment.LEFT_HAND.onSide(side));
      measureLimb(
          segments,
          leg,
          Segment.LEFT_THIGH.onSide(side),
          Segment.LEFT_SHIN.onSide(side),
          Segment.LEFT_SOLE.onSide(side));
      direction(segments, Segment.LEFT_KNUCKLES.onSide(side), axes[arm + BoneAxes.ROLL]);
      put(
          direction(segments, Segment.LEFT_INSTEP.onSide(side), axes[leg + BoneAxes.ROLL])
              .cross(axes[leg + BoneAxes.TIP]));
    }
    for (Vector3d axis : axes) {
      put(axis);
    }
  }

  private void measureLimb(Segments segments, int limb, Segment upper, Segment lower, Segment tip) {
    direction(segments, upper, axes[limb + BoneAxes.UPPER]);
    direction(segments, lower, axes[limb + BoneAxes.LOWER]);
    direction(segments, tip, axes[limb + BoneAxes.TIP]);
    put(
        axes[limb + BoneAxes.UPPER].cross(
            axes[limb + BoneAxes.LOWER], axes[limb + BoneAxes.HINGE]));
  }

  /** A unit vector. Without depth, it is the span over the usual length. */
  private static Vector3d direction(Segments segments, Segment segment, Vector3d dest) {
    dest.set(segments.span(segment));
    return segments.landmarks().hasWorld()
        ? Vectors.normalizeOrKeep(dest)
        : dest.div(segment.usualLength);
  }

  private void put(Vector3dc vector) {
    put(vector.x());
    put(vector.y());
    put(vector.z());
  }

  private void put(boolean flag) {
    put(flag ? 1 : 0);
  }

  private void put(double value) {
    values[at++] = (float) Ramps.clamp(value, MAX_MAGNITUDE);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, meanPositions);
    io.numbers(meanDistances);
  }
}

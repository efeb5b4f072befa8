package org.bonestream.export.overlay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.skeleton.Bone;
import org.joml.Quaterniondc;
import org.joml.Vector2d;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * The solved body's points at one time, each with the direction in which one camera saw it. Given
 * the camera's rotation, its translation follows linearly, as in Lu, Hager and Mjolsness (2000),
 * "Fast and Globally Convergent Pose Estimation from Video Images".
 */
final class Sighting {
  private static final double MIN_VISIBILITY = 0.3;
  private static final int MIN_POINTS = 4;

  /** The face's points are only near where a standard head has them. */
  private static final double FACE_WEIGHT = 0.25;

  /** As a share of the points' spread in the image. Larger errors count less than their squares. */
  private static final double USUAL_ERROR = 0.06;

  private static final double MAX_ERROR = 3;

  private static final Map<Landmark, Bone> JOINTS =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry(Landmark.LEFT_SHOULDER, Bone.LEFT_UPPER_ARM),
              Map.entry(Landmark.RIGHT_SHOULDER, Bone.RIGHT_UPPER_ARM),
              Map.entry(Landmark.LEFT_ELBOW, Bone.LEFT_LOWER_ARM),
              Map.entry(Landmark.RIGHT_ELBOW, Bone.RIGHT_LOWER_ARM),
              Map.entry(Landmark.LEFT_WRIST, Bone.LEFT_HAND),
              Map.entry(Landmark.RIGHT_WRIST, Bone.RIGHT_HAND),
              Map.entry(Landmark.LEFT_HIP, Bone.LEFT_UPPER_LEG),
              Map.entry(Landmark.RIGHT_HIP, Bone.RIGHT_UPPER_LEG),
              Map.entry(Landmark.LEFT_KNEE, Bone.LEFT_LOWER_LEG),
              Map.entry(Landmark.RIGHT_KNEE, Bone.RIGHT_LOWER_LEG),
              Map.entry(Landmark.LEFT_ANKLE, Bone.LEFT_FOOT),
              Map.entry(Landmark.RIGHT_ANKLE, Bone.RIGHT_FOOT)));

  /** The direction is x and y over the depth, in the camera's space. */
  private record SeenPoint(Vector3dc position, double u, double v, double weight) {}

  /** On the take's clock. */
  final long timeUs;

  final Observation observation;
  private final double focalPx;
  private final List<SeenPoint> points = new ArrayList<>();
  private final double spread;

  /** {@code focalShare} is the focal length over the image's diagonal. */
  Sighting(long timeUs, Observation observation, StickFigure body, double focalShare) {
    this.timeUs = timeUs;
    this.observation = observation;
    focalPx = focalShare * StrictMath.hypot(observation.width(), observation.height());
    JOINTS.forEach((landmark, bone) -> add(landmark, body.joint(bone), 1));
    add(Landmark.NOSE, body.attached(Bone.HEAD, 0, 0.04, 0.11), FACE_WEIGHT);
    add(Landmark.LEFT_EAR, body.attached(Bone.HEAD, 0.075, 0.055, 0), FACE_WEIGHT);
    add(Landmark.RIGHT_EAR, body.attached(Bone.HEAD, -0.075, 0.055, 0), FACE_WEIGHT);
    Vector2d mean = new Vector2d();
    points.forEach(point -> mean.add(point.u / points.size(), point.v / points.size()));
    spread =
        Math.sqrt(
            points.stream()
                .mapToDouble(point -> mean.distanceSquared(point.u, point.v))
                .average()
                .orElse(0));
  }

  private void add(Landmark landmark, Vector3dc position, double weight) {
    int index = landmark.ordinal();
    if (isSeen(observation, index)) {
      double visibility = observation.visibility()[index];
      points.add(
          new SeenPoint(
              position,
              (observation.pixels()[2 * index] - observation.width() / 2.0) / focalPx,
              (observation.height() / 2.0 - observation.pixels()[2 * index + 1]) / focalPx,
              weight * visibility * visibility));
    }
  }

  static boolean isSeen(Observation observation, int landmark) {
    return observation.hasPixel(landmark) && observation.visibility()[landmark] >= MIN_VISIBILITY;
  }

  /** Whether enough was seen to place the camera. */
  boolean isUsable() {
    return points.size() >= MIN_POINTS && spread > 0 && Double.isFinite(spread);
  }

  /** The translation that best fits a camera with this rotation. */
  Vector3d translation(Quaterniondc rotation) {
    Vector3d[] turned = turned(rotation);
    double[] weights = weights();
    Vector3d first = translation(turned, weights);
    for (int i = 0; i < weights.length; i++) {
      double error = error(i, turned[i], first) / (2 * USUAL_ERROR);
      weights[i] /= 1 + error * error;
    }
    return translation(turned, weights);
  }

  /** The mean reprojection error that is left with this rotation, as a share of the spread. */
  double cost(Quaterniondc rotation) {
    Vector3d[] turned = turned(rotation);
    double[] weights = weights();
    Vector3d translation = translation(turned, weights);
    double sum = 0;
    double total = 0;
    for (int i = 0; i < weights.length; i++) {
      double error = error(i, turned[i], translation);
      sum += weights[i] * Math.sqrt(error * error + USUAL_ERROR * USUAL_ERROR);
      total += weights[i];
    }
    return sum / total;
  }

  private Vector3d[] turned(Quaterniondc rotation) {
    Vector3d[] turned = new Vector3d[points.size()];
    Arrays.setAll(turned, i -> rotation.transformUnit(points.get(i).position, new Vector3d()));
    return turned;
  }

  private double[] weights() {
    double[] weights = new double[points.size()];
    Arrays.setAll(weights, i -> points.get(i).weight);
    return weights;
  }

  private double error(int index, Vector3d turned, Vector3d translation) {
    double depth = -turned.z - translation.z;
    double du = (turned.x + translation.x) / depth - points.get(index).u;
    double dv = (turned.y + translation.y) / depth - points.get(index).v;
    return depth > 0 ? Math.min(MAX_ERROR, Math.sqrt(du * du + dv * dv) / spread) : MAX_ERROR;
  }

  /** Solves x + tx + u (z + tz) = 0, and the same for y and v, by weighted least squares. */
  private Vector3d translation(Vector3d[] turned, double[] weights) {
    double total = 0;
    double sumU = 0;
    double sumV = 0;
    double sumA = 0;
    double sumB = 0;
    double products = 0;
    double squares = 0;
    for (int i = 0; i < turned.length; i++) {
      SeenPoint point = points.get(i);
      double a = turned[i].x + point.u * turned[i].z;
      double b = turned[i].y + point.v * turned[i].z;
      total += weights[i];
      sumU += weights[i] * point.u;
      sumV += weights[i] * point.v;
      sumA += weights[i] * a;
      sumB += weights[i] * b;
      products += weights[i] * (point.u * a + point.v * b);
      squares += weights[i] * (point.u * point.u + point.v * point.v);
    }
    double z =
        -(products - (sumU * sumA + sumV * sumB) / total)
            / (squares - (sumU * sumU + sumV * sumV) / total);
    return new Vector3d(-(sumA + sumU * z) / total, -(sumB + sumV * z) / total, z);
  }
}

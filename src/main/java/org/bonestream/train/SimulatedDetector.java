package org.bonestream.train;

import static org.bonestream.capture.Landmark.*;

import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.Observation.Origin;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Vector3d;

/**
 * Adds a detector's errors to true landmarks, to make the prior's training examples. Everything is
 * in camera space, relative to the performer's hips.
 *
 * <p>The sizes of MediaPipe's errors started as wide ranges around what its output shows without
 * any ground truth: how standing people lean and bend in it, and how much its bone lengths vary.
 * They were then adjusted by the solver's score on the benchmark of docs/accuracy.md. No benchmark
 * frame is a training example, but through these constants the prior is tuned to that benchmark,
 * which is therefore not a held-out test of it.
 */
final class SimulatedDetector {
  static final double FIELD_OF_VIEW = 60;

  private static final int WIDTH = 800;
  private static final int HEIGHT = 600;
  private static final double FOCAL = 500 / StrictMath.tan(Math.toRadians(FIELD_OF_VIEW / 2));

  /** What kind of source is imitated. */
  enum DetectorKind {
    MEDIAPIPE,
    MEDIAPIPE_WORLD_ONLY,
    /** Any other estimate of depth from one camera, from nearly exact to poor. */
    LIFTER,
    TRIANGULATED
  }

  /**
   * How a landmark and its twin err, each hanging from the one before.
   *
   * @param blur across the view, in metres
   * @param depth the error of its depth from its parent's, as a share of their distance
   * @param bias what MediaPipe adds to that depth when the body faces the camera, likewise
   * @param size of the step from its parent in MediaPipe's world landmarks, beside the true one
   * @param wild how often it is far off
   */
  private record DetectorLink(
      Landmark landmark,
      Landmark parent,
      double blur,
      double depth,
      double bias,
      double size,
      double wild) {}

  /** The pelvis and thorax stand for the middles of the hips and shoulders. */
  private static final List<DetectorLink> LINKS =
      List.of(
          new DetectorLink(LEFT_HIP, PELVIS, 0.006, 0.13, 0, 1.05, 0.04),
          new DetectorLink(LEFT_KNEE, LEFT_HIP, 0.014, 0.15, 0.02, 0.95, 0.04),
          new DetectorLink(LEFT_ANKLE, LEFT_KNEE, 0.014, 0.17, -0.2, 0.92, 0.04),
          new DetectorLink(LEFT_HEEL, LEFT_ANKLE, 0.011, 0.35, 0.2, 0.7, 0.15),
          new DetectorLink(LEFT_FOOT_INDEX, LEFT_HEEL, 0.022, 0.22, 0, 0.72, 0.2),
          new DetectorLink(THORAX, PELVIS, 0.012, 0.08, 0.08, 1.03, 0.04),
          new DetectorLink(LEFT_SHOULDER, THORAX, 0.007, 0.12, 0, 1, 0.04),
          new DetectorLink(LEFT_ELBOW, LEFT_SHOULDER, 0.014, 0.2, 0, 0.9, 0.04),
          new DetectorLink(LEFT_WRIST, LEFT_ELBOW, 0.014, 0.25, 0.22, 0.98, 0.04),
          new DetectorLink(LEFT_INDEX, LEFT_WRIST, 0.02, 0.45, 0.3, 0.85, 0.2),
          new DetectorLink(LEFT_PINKY, LEFT_INDEX, 0.022, 0.7, -0.4, 0.85, 0.3),
          new DetectorLink(UPPER_NECK, THORAX, 0.008, 0.15, 0.05, 0.95, 0.04),
          new DetectorLink(LEFT_EAR, UPPER_NECK, 0.004, 0.2, 0, 0.95, 0.04),
          new DetectorLink(NOSE, UPPER_NECK, 0.007, 0.12, 0.05, 1, 0.04),
          new DetectorLink(LEFT_EYE, NOSE, 0.003, 0.2, 0, 0.8, 0.04),
          new DetectorLink(HEAD_TOP, UPPER_NECK, 0.012, 0.2, 0, 1, 0.04));

  private final SplitMix64 dice;
  private final DetectorKind source;
  private final Vector3d[] truth;

  private final Vector3d forward;
  private final boolean mediaPipe;
  private final Vector3d[] flatErrors = Vectors.array(Landmark.COUNT);
  private final Vector3d[] world = Vectors.array(Landmark.COUNT);
  private final float[] visibility = new float[Landmark.COUNT];

  // Each detection has its own quality, so that the prior learns to tell a good one from a poor.
  private final double blur;
  private final double depthNoise;
  private final double flattening;
  private final double bias;

  /** How far the whole body is wrongly turned, in radians. */
  private final double turned;

  private SimulatedDetector(
      DetectorKind source, Vector3d[] truth, Vector3d forward, SplitMix64 dice) {
    this.dice = dice;
    this.source = source;
    this.truth = truth;
    mediaPipe = source == DetectorKind.MEDIAPIPE || source == DetectorKind.MEDIAPIPE_WORLD_ONLY;
    this.forward = forward;
    blur = dice.uniform(source == DetectorKind.LIFTER ? 0.1 : 0.5, 1.4);
    // With a picture, the solver has mixed the lifter's opinion into the depth already.
    double raw = source == DetectorKind.MEDIAPIPE ? 0.85 : 1.1;
    depthNoise = mediaPipe ? raw * dice.uniform(0.6, 1.3) : blur * dice.uniform(0.4, 1);
    flattening = mediaPipe ? dice.uniform(0.7, 1) : 1 - 0.1 * blur * dice.uniform(0, 1);
    bias = mediaPipe ? raw * raw * dice.uniform(0, 1.1) : 0;
    turned = dice.normal(mediaPipe ? 0.12 : 0.04);
  }

  /**
   * Detects one frame.
   *
   * @param forward where the chest faces
   */
  static Observation detect(
      DetectorKind source, Layout layout, Vector3d[] truth, Vector3d forward, SplitMix64 dice) {
    truth[PELVIS.ordinal()] = middle(truth, LEFT_HIP);
    truth[THORAX.ordinal()] = middle(truth, LEFT_SHOULDER);
    truth[UPPER_NECK.ordinal()] = middle(truth, LEFT_EAR);
    SimulatedDetector detector = new SimulatedDetector(source, truth, forward, dice);
    detector.spoil();
    detector.loseSome();
    return detector.observation(layout);
  }

  private static Vector3d middle(Vector3d[] points, Landmark left) {
    return points[left.ordinal()].add(points[left.ordinal() + 1], new Vector3d()).mul(0.5);
  }

  private void spoil() {
    flatErrors[PELVIS.ordinal()].set(dice.normalVector(0.012 * blur));
    world[PELVIS.ordinal()].set(truth[PELVIS.ordinal()]);
    // It is not known whether the biases point at the camera or the way the body faces.
    double facing = forward.z + dice.uniform(0, 1) * (1 - forward.z);
    for (DetectorLink link : LINKS) {
      int landmark = link.landmark.ordinal();
      int parent = link.parent.ordinal();
      double shared = dice.normal(0.6);
      double kept = flattening * (mediaPipe && link.depth > 0.13 ? dice.uniform(0.45, 1.2) : 1);
      spoil(link, landmark, parent, shared, kept, facing);
      if (Landmark.opposite(landmark) != landmark) {
        boolean paired = Landmark.opposite(parent) == parent;
        spoil(
            link,
            Landmark.opposite(landmark),
            Landmark.opposite(parent),
            paired ? -shared : shared,
            kept,
            facing);
      }
    }
  }

  private void spoil(
      DetectorLink link, int landmark, int parent, double shared, double kept, double facing) {
    double hidden = source == DetectorKind.TRIANGULATED ? 0 : hidden(link, truth[landmark]);
    visibility[landmark] = (float) (1 - hidden * dice.uniform(0.2, 0.8) - dice.uniform(0, 0.1));
    double worse = (1 + 1.2 * hidden) * (dice.chance(link.wild) ? 3.5 : 1);
    Vector3d step = truth[landmark].sub(truth[parent], new Vector3d());
    double length = step.length();
    // A landmark close to its parent is found with it, and shares its error.
    Vector3d error =
        flatErrors[landmark]
            .set(dice.normalVector(link.blur * blur * worse))
            .fma(length < 0.24 ? 1 : 0.3, flatErrors[parent]);
    if (source == DetectorKind.TRIANGULATED) {
      truth[landmark].add(error, world[landmark]);
      return;
    }
    double depthError =
        link.depth
            * depthNoise
            * (1 + hidden / 2)
            * (shared + dice.normal(0.8) * worse / (1 + hidden));

    step.z = kept * step.z + turned * step.x + length * (depthError + bias * link.bias * facing);
    step.add(error.x - flatErrors[parent].x, error.y - flatErrors[parent].y, 0);
    if (mediaPipe) {
      step.add(dice.normal(0.05 * length), dice.normal(0.05 * length), 0).mul(link.size);
    }
    world[parent].add(step, world[landmark]);
  }

  /** From 0 to 1: how well the trunk or the other leg covers a point of a limb. */
  private double hidden(DetectorLink link, Vector3d point) {
    int landmark = link.landmark.ordinal();
    if (landmark < LEFT_ELBOW.ordinal() || landmark >= PELVIS.ordinal() || link.parent == PELVIS) {
      return 0;
    }
    if (landmark > LEFT_HIP.ordinal()) {
      Vector3d other = point.equals(truth[landmark]) ? truth[landmark + 1] : truth[landmark];
      return covered(point, other, 0.1);
    }
    Vector3d trunk = truth[THORAX.ordinal()];
    double along =
        (point.x * trunk.x + point.y * trunk.y) / (trunk.x * trunk.x + trunk.y * trunk.y + 1e-6);
    return covered(point, trunk.mul(Math.max(-0.5, Math.min(1.3, along)), new Vector3d()), 0.15);
  }

  private static double covered(Vector3d point, Vector3d cover, double radius) {
    double apart = Vector3d.distance(point.x, point.y, 0, cover.x, cover.y, 0);
    return Ramps.ramp(apart, 1.6 * radius, 0.6 * radius)
        * Ramps.ramp(cover.z - point.z, 0.03, 0.15);
  }

  private void loseSome() {
    if (dice.chance(0.08)) {
      Landmark first = List.of(LEFT_HIP, LEFT_KNEE, LEFT_ANKLE, LEFT_HEEL).get(dice.nextInt(4));
      Arrays.fill(visibility, first.ordinal(), PELVIS.ordinal(), 0);
    }
    for (int side = 0; side < 2; side++) {
      if (dice.chance(0.06)) {
        lose(LEFT_ELBOW.ordinal() + 2 * dice.nextInt(3) + side, LEFT_HIP);
      }
      if (dice.chance(0.02)) {
        lose(LEFT_KNEE.ordinal() + 2 * dice.nextInt(3) + side, PELVIS);
      }
    }
    if (dice.chance(0.1)) {
      visibility[dice.nextInt(PELVIS.ordinal())] *= (float) Math.max(0, dice.uniform(-0.5, 0.5));
    }
  }

  private void lose(int first, Landmark end) {
    float left = (float) Math.max(0, dice.uniform(-0.6, 0.3));
    for (int landmark = first; landmark < end.ordinal(); landmark += 2) {
      visibility[landmark] = left;
    }
  }

  private Observation observation(Layout layout) {
    float[] points = new float[3 * Landmark.COUNT];
    float[] pixels = new float[2 * Landmark.COUNT];
    float[] shown = new float[Landmark.COUNT];
    Arrays.fill(points, Float.NaN);
    Arrays.fill(pixels, Float.NaN);
    boolean pictured =
        source == DetectorKind.MEDIAPIPE || (source == DetectorKind.LIFTER && dice.chance(0.5));
    double distance = 1 / dice.uniform(0.12, 0.45);
    for (int index = 0; index < layout.count(); index++) {
      int i = layout.landmark(index);
      if (visibility[i] > 0) {
        shown[i] = visibility[i];
        points[3 * i] = (float) world[i].x;
        points[3 * i + 1] = (float) world[i].y;
        points[3 * i + 2] = (float) world[i].z;
        if (pictured) {
          double scale = FOCAL / (distance - truth[i].z);
          pixels[2 * i] = (float) (WIDTH / 2.0 + scale * (truth[i].x + flatErrors[i].x));
          pixels[2 * i + 1] = (float) (HEIGHT / 2.0 - scale * (truth[i].y + flatErrors[i].y));
        }
      }
    }
    Depth depth =
        mediaPipe
            ? Depth.DETECTED
            : source == DetectorKind.LIFTER ? Depth.LIFTED : Depth.TRIANGULATED;
    return new Observation(0, "", layout, Origin.HIPS, depth, points, pixels, shown, WIDTH, HEIGHT);
  }
}

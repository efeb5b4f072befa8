package org.bonestream.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.math.Quaternions;
import org.bonestream.solve.SolveSettings;
import org.bonestream.train.motion.MotionClip;
import org.bonestream.train.motion.MotionLibrary;
import org.bonestream.train.motion.SmoothNoise;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Films a performance at 30 fps from a random place, and finds its keypoints as a detector without
 * depth would: blurred, sometimes lost, and now and then with the legs mixed up.
 *
 * @param truth each frame's landmarks in the camera's frame, in metres
 */
record FlatDetector(Vector3d[][] truth, List<Observation> seen) {
  static final int FRAME_STEP = 2;

  /** Large, so that a performer who walks about stays in it. */
  private static final int SIDE = 1000;

  private static final double FOCAL =
      SIDE
          / Math.sqrt(2)
          / StrictMath.tan(Math.toRadians(SolveSettings.DEFAULTS.fieldOfView() / 2));

  private static final int LEFT_HIP = Landmark.LEFT_HIP.ordinal();

  static FlatDetector film(MotionClip motion, SplitMix64 dice) {
    Vector3d[][] truth = new Physique(dice).landmarks(motion);
    moveToCamera(motion, truth, dice);
    Layout layout = dice.chance(0.55) ? Layout.COCO17 : Layout.BODY25;
    float[][] pixels = new float[truth.length][2 * Landmark.COUNT];
    for (float[] frame : pixels) {
      Arrays.fill(frame, Float.NaN);
    }
    double blur = dice.uniform(0.3, 1.5);
    for (int i = 0; i < layout.count(); i++) {
      if (truth[0][layout.landmark(i)] != null) {
        project(layout.landmark(i), truth, blur, pixels, dice);
      }
    }
    loseSome(motion, truth, pixels, dice);
    List<Observation> seen = new ArrayList<>();
    for (int frame = 0; frame < pixels.length; frame++) {
      seen.add(observation(frame, layout, pixels[frame]));
    }
    return new FlatDetector(truth, seen);
  }

  private static void moveToCamera(MotionClip motion, Vector3d[][] points, SplitMix64 dice) {
    int middle = motion.frames() / 2;
    // People mostly face the camera.
    double yaw = dice.chance(0.4) ? dice.normal(0.5) : dice.uniform(-Math.PI, Math.PI);
    double pitch = dice.chance(0.7) ? 0.03 + dice.normal(0.08) : dice.uniform(-0.2, 0.6);
    Quaterniond turn =
        Quaternions.fromVector(new Vector3d(pitch, 0, dice.normal(0.025)))
            .mul(new Quaterniond(0, StrictMath.sin(yaw / 2), 0, StrictMath.cos(yaw / 2)))
            .mul(Quaternions.heading(motion.world()[middle][0]).conjugate());
    Vector3d target = motion.roots()[middle];
    double roam = 0;
    for (Vector3d root : motion.roots()) {
      roam = Math.max(roam, root.distance(target));
    }
    double distance = dice.uniform(2.2, 6) + 1.5 * roam;
    // A camera that follows the performer hides their travel.
    double follow = dice.chance(0.2) ? dice.uniform(0.5, 1) : 0;
    for (int frame = 0; frame < points.length; frame++) {
      Vector3d aim = target.lerp(motion.roots()[frame], follow, new Vector3d());
      for (Vector3d point : points[frame]) {
        if (point != null) {
          turn.transformUnit(point.sub(aim.x, target.y, aim.z)).sub(0, 0, distance);
        }
      }
    }
  }

  private static void project(
      int landmark, Vector3d[][] truth, double blur, float[][] pixels, SplitMix64 dice) {
    double metres = blur * (landmark < Landmark.LEFT_SHOULDER.ordinal() ? 0.005 : 0.012);
    SmoothNoise drift =
        new SmoothNoise(dice, truth.length, dice.uniform(3, 15), 0.6 * metres, metres);
    for (int frame = 0; frame < truth.length; frame++) {
      Vector3d point = drift.at(frame).add(truth[frame][landmark]);
      point.add(dice.normalVector(metres * (dice.chance(0.01) ? 8 : 0.5)));
      pixels[frame][2 * landmark] = (float) (SIDE / 2.0 - FOCAL * point.x / point.z);
      pixels[frame][2 * landmark + 1] = (float) (SIDE / 2.0 + FOCAL * point.y / point.z);
    }
  }

  private static void loseSome(
      MotionClip motion, Vector3d[][] truth, float[][] pixels, SplitMix64 dice) {
    int frames = motion.frames();
    int cut = dice.chance(0.12) ? LEFT_HIP + 2 * dice.nextInt(3) : Landmark.COUNT;
    boolean hidesFace = dice.chance(0.5);
    for (int frame = 0; frame < frames; frame++) {
      for (int landmark = cut; landmark < Landmark.COUNT; landmark++) {
        if (landmark != Landmark.THORAX.ordinal()) {
          lose(landmark, pixels[frame]);
        }
      }
      if (hidesFace) {
        loseFarSideOfHead(truth[frame], pixels[frame]);
      }
      if (dice.chance(0.01)) {
        swapLegs(pixels[frame]);
      }
    }
    for (int gaps = dice.chance(0.5) ? dice.nextInt(2 + frames / 25) : 0; gaps > 0; gaps--) {
      int landmark = dice.nextInt(Landmark.PELVIS.ordinal());
      int first = dice.nextInt(frames);
      int end = Math.min(frames, first + 1 + dice.nextInt(dice.chance(0.3) ? frames : 10));
      for (int frame = first; frame < end; frame++) {
        lose(landmark, pixels[frame]);
      }
    }
  }

  private static void loseFarSideOfHead(Vector3d[] points, float[] pixels) {
    int ear = Landmark.LEFT_EAR.ordinal();
    double middle = (points[ear].z + points[ear + 1].z) / 2;
    for (int landmark = 0; landmark <= ear + 1; landmark++) {
      if (points[landmark] != null && points[landmark].z < middle - 0.04) {
        lose(landmark, pixels);
      }
    }
  }

  private static void swapLegs(float[] pixels) {
    for (int left = Landmark.LEFT_KNEE.ordinal(); left < Landmark.PELVIS.ordinal(); left += 2) {
      float[] kept = Arrays.copyOfRange(pixels, 2 * left, 2 * left + 2);
      System.arraycopy(pixels, 2 * left + 2, pixels, 2 * left, 2);
      System.arraycopy(kept, 0, pixels, 2 * left + 2, 2);
    }
  }

  private static void lose(int landmark, float[] pixels) {
    Arrays.fill(pixels, 2 * landmark, 2 * landmark + 2, Float.NaN);
  }

  private static Observation observation(int frame, Layout layout, float[] pixels) {
    float[] points = new float[3 * Landmark.COUNT];
    Arrays.fill(points, Float.NaN);
    float[] visibility = new float[Landmark.COUNT];
    for (int landmark = 0; landmark < Landmark.COUNT; landmark++) {
      visibility[landmark] = Float.isNaN(pixels[2 * landmark]) ? 0 : 1;
    }
    return new Observation(
        1_000_000L * frame * FRAME_STEP / MotionLibrary.FRAMES_PER_SECOND,
        "",
        layout,
        Observation.Origin.HIPS,
        Observation.Depth.NONE,
        points,
        pixels,
        visibility,
        SIDE,
        SIDE);
  }
}

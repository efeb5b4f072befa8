package org.bonestream.train.pose;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.Observation.Origin;
import org.bonestream.skeleton.Bone;
import org.bonestream.train.motion.SplitMix64;
import org.bonestream.train.pose.BodyLandmarks.Attachment;
import org.bonestream.train.pose.Shot.ShotFrame;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Presents a shot as one of the kinds of input that users have, with that kind's gaps and faults.
 */
final class ImitatedSource {
  /** Its images are squares of this side, with a focal length of half of it. */
  private static final int SIDE_PX = 2000;

  static final double HALF_FOV_TANGENT = Math.sqrt(2);

  private static final List<Layout> FLAT_LAYOUTS =
      List.of(Layout.COCO17, Layout.COCO17, Layout.BODY25, Layout.BODY25B, Layout.MEDIAPIPE33);

  /** Runs of landmarks, from the first to the last, that may be missing together. */
  private static final Landmark[][] PARTS = {
    {Landmark.LEFT_KNEE, Landmark.RIGHT_FOOT_INDEX},
    {Landmark.LEFT_HIP, Landmark.RIGHT_FOOT_INDEX},
    {Landmark.LEFT_ANKLE, Landmark.RIGHT_FOOT_INDEX},
    {Landmark.LEFT_HEEL, Landmark.RIGHT_FOOT_INDEX},
    {Landmark.LEFT_PINKY, Landmark.RIGHT_THUMB},
    {Landmark.NOSE, Landmark.MOUTH_RIGHT}
  };

  private enum Kind {
    WORLD_AND_IMAGE,
    IMAGE,
    WORLD,
    TRIANGULATED
  }

  /** The rotation from camera space to the space of the observations. */
  final Quaterniond cameraToSource = new Quaterniond();

  private final Shot shot;
  private final Kind kind;
  private final Layout layout;
  private final Origin origin;
  private final boolean[] inLayout = new boolean[Landmark.COUNT];

  /** The fraction of the detector's error that is kept, for joints and for the small landmarks. */
  private final double jointError;

  private final double detailError;

  /** The detections as they are. */
  ImitatedSource(Shot shot) {
    this.shot = shot;
    kind = Kind.WORLD_AND_IMAGE;
    layout = shot.real ? Layout.MEDIAPIPE33 : Layout.BODY25;
    origin = Origin.HIPS;
    jointError = 1;
    detailError = 1;
    Arrays.fill(inLayout, 0, Layout.MEDIAPIPE33.count(), true);
  }

  /** A random kind of input. It changes the shot. */
  ImitatedSource(Shot shot, SplitMix64 random, double stepSeconds) {
    this.shot = shot;
    double draw = random.uniform(0, 1);
    kind =
        draw < (shot.real ? 0.7 : 0.5)
            ? Kind.WORLD_AND_IMAGE
            : draw < 0.82 ? Kind.IMAGE : draw < 0.88 ? Kind.WORLD : Kind.TRIANGULATED;
    boolean otherDetector =
        kind == Kind.IMAGE || (kind != Kind.WORLD_AND_IMAGE && random.chance(0.3));
    Layout points =
        !otherDetector
            ? Layout.MEDIAPIPE33
            : kind == Kind.WORLD
                ? Layout.H36M17
                : FLAT_LAYOUTS.get(random.nextInt(FLAT_LAYOUTS.size()));
    // Only MediaPipe's own errors may come under its name, so that the model can tell them apart.
    layout = points == Layout.MEDIAPIPE33 && !shot.real ? Layout.BODY25 : points;
    IntStream.range(0, points.count()).forEach(i -> inLayout[points.landmark(i)] = true);
    origin =
        kind != Kind.TRIANGULATED ? Origin.HIPS : random.chance(0.7) ? Origin.STUDIO : Origin.FIXED;
    jointError =
        kind == Kind.TRIANGULATED
            ? random.uniform(0.05, 0.45)
            : points == Layout.MEDIAPIPE33 ? 1 : random.uniform(0.4, 1);
    detailError = kind == Kind.TRIANGULATED ? Math.min(1, 2.5 * jointError) : jointError;
    if (origin == Origin.STUDIO) {
      cameraToSource.rotationY(random.uniform(0, 2 * Math.PI)).mul(shot.cameraToLevel);
    } else if (!hasImage()) {
      shot.frames[shot.frames.length / 2].viewToCamera().conjugate(cameraToSource);
    }
    if (random.chance(0.2)) {
      smooth(random.uniform(0.1, 0.5), random.uniform(0.3, 1.2) / stepSeconds);
    }
    addFaults(random, points);
  }

  boolean hasImage() {
    return kind == Kind.WORLD_AND_IMAGE || kind == Kind.IMAGE;
  }

  boolean hasPosition() {
    return kind != Kind.WORLD;
  }

  /** A detector's own filter, which smooths less as a landmark moves faster. */
  private void smooth(double leastGain, double gainPerMeter) {
    for (int t = 1; t < shot.frames.length; t++) {
      for (int set = 1; set < 3; set++) {
        Vector3d[] before = shot.frames[t - 1].landmarkSets().get(set);
        Vector3d[] now = shot.frames[t].landmarkSets().get(set);
        for (Attachment each : BodyLandmarks.ALL) {
          int i = each.landmark();
          now[i].lerp(
              before[i], Math.max(0, 1 - leastGain - gainPerMeter * now[i].distance(before[i])));
        }
      }
    }
  }

  private void addFaults(SplitMix64 random, Layout points) {
    int frames = shot.frames.length;
    boolean noVisibility = random.chance(points == Layout.H36M17 ? 0.9 : 0.1);
    double minVisibility = points == Layout.MEDIAPIPE33 ? 0 : random.uniform(0, 0.6);
    for (ShotFrame frame : shot.frames) {
      for (int i = 0; i < Landmark.COUNT; i++) {
        double visibility = frame.visibility[i];
        frame.visibility[i] =
            noVisibility
                ? Math.signum(visibility)
                : kind == Kind.TRIANGULATED && visibility > 0.02
                    ? 0.8 + 0.2 * visibility
                    : visibility > minVisibility ? visibility : 0;
      }
    }
    if (random.chance(0.1)) {
      Landmark[] part = PARTS[random.nextInt(PARTS.length)];
      Arrays.fill(inLayout, part[0].ordinal(), part[1].ordinal() + 1, false);
    }
    while (random.chance(points == Layout.MEDIAPIPE33 ? 0.12 : 0.5)) {
      int landmark =
          BodyLandmarks.ALL.get(2 + random.nextInt(BodyLandmarks.ALL.size() - 2)).landmark();
      int from = random.nextInt(frames);
      for (int t = from, until = Math.min(frames, from + 1 + random.nextInt(frames / 2));
          t < until;
          t++) {
        shot.frames[t].visibility[landmark] = 0;
      }
    }
    // Other detectors do not see a face from behind.
    for (int t = 0;
        points != Layout.MEDIAPIPE33 && minVisibility > 0.3 && kind == Kind.IMAGE && t < frames;
        t++) {
      if (shot.frames[t].rotations[Bone.HEAD.ordinal()].transformUnit(new Vector3d(0, 0, 1)).z
          < -0.3) {
        Arrays.fill(shot.frames[t].visibility, 0, Landmark.LEFT_EAR.ordinal(), 0);
      }
    }
    if (random.chance(0.06)) {
      Landmark first = random.chance(0.5) ? Landmark.NOSE : Landmark.LEFT_KNEE;
      int from = random.nextInt(frames);
      for (int t = from, until = Math.min(frames, from + 1 + random.nextInt(5)); t < until; t++) {
        exchangeSides(shot.frames[t], first);
      }
    }
  }

  private static void exchangeSides(ShotFrame frame, Landmark first) {
    for (Vector3d[] points : frame.landmarkSets()) {
      Vector3d[] before = points.clone();
      IntStream.range(first.ordinal(), Landmark.COUNT)
          .forEach(i -> points[i] = before[Landmark.opposite(i)]);
    }
  }

  Observation observation(int t) {
    ShotFrame frame = shot.frames[t];
    float[] points = new float[3 * Landmark.COUNT];
    float[] pixels = new float[2 * Landmark.COUNT];
    float[] visibility = new float[Landmark.COUNT];
    Arrays.fill(pixels, Float.NaN);
    Quaterniond viewToSource = frame.viewToCamera().premul(cameraToSource);
    Vector3d root =
        origin == Origin.HIPS
            ? new Vector3d()
            : cameraToSource.transformUnit(frame.root, new Vector3d());
    Vector3d[] errors = new Vector3d[Landmark.COUNT];
    Vector3d point = new Vector3d();
    for (Attachment each : BodyLandmarks.ALL) {
      int i = each.landmark();
      visibility[i] = inLayout[i] ? (float) frame.visibility[i] : 0;
      if (hasImage()) {
        viewToSource.transformUnit(
            frame
                .projected(frame.exact[i])
                .lerp(frame.image[i], jointError)
                .sub(0, 0, frame.root.length(), point));
        pixels[2 * i] = (float) (SIDE_PX / 2.0 * (1 - point.x / point.z));
        pixels[2 * i + 1] = (float) (SIDE_PX / 2.0 * (1 + point.y / point.z));
        point.set(frame.world[i]);
      } else {
        errors[i] = frame.world[i].sub(frame.exact[i], new Vector3d());
        point.set(frame.exact[i]).fma(jointError, errors[i]);
        if (each.bone() == each.joint()) {
          point
              .fma(detailError - jointError, errors[i])
              .fma(jointError - detailError, errors[each.parent()]);
        }
        viewToSource.transformUnit(point).add(root);
      }
      points[3 * i] = (float) point.x;
      points[3 * i + 1] = (float) point.y;
      points[3 * i + 2] = (float) point.z;
    }
    Depth depth =
        kind == Kind.IMAGE
            ? Depth.NONE
            : kind == Kind.TRIANGULATED ? Depth.TRIANGULATED : Depth.DETECTED;
    return new Observation(
        t, "", layout, origin, depth, points, pixels, visibility, SIDE_PX, SIDE_PX);
  }
}

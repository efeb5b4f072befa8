package org.bonestream.train.pose;

import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.math.Quaternions;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.train.motion.MotionAugmenter;
import org.bonestream.train.motion.MotionClip;
import org.bonestream.train.motion.SplitMix64;
import org.bonestream.train.pose.BodyLandmarks.Attachment;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * A short run of frames from one camera, with both the truth and what a detector made of it. Its
 * methods are the data augmentations that change the two together.
 */
final class Shot {
  /**
   * One frame. Landmarks are in view space, in metres from the true root, and null where the model
   * reads none.
   */
  static final class ShotFrame {
    /** In camera space. */
    final Vector3d root;

    /** Each bone's true rotation in view space. */
    final Quaterniond[] rotations = new Quaterniond[Bone.COUNT];

    final Vector3d[] exact = new Vector3d[Landmark.COUNT];

    /** Where each detected ray crosses the plane of the root. */
    final Vector3d[] image = new Vector3d[Landmark.COUNT];

    final Vector3d[] world = new Vector3d[Landmark.COUNT];
    final double[] visibility = new double[Landmark.COUNT];

    private ShotFrame(Vector3d root) {
      this.root = root;
    }

    Quaterniond viewToCamera() {
      return new Quaterniond(root.y, -root.x, 0, root.length() - root.z).normalize();
    }

    /** Where the ray through a point crosses the plane of the root. */
    Vector3d projected(Vector3d point) {
      double scale = root.length() / Math.max(0.2, root.length() - point.z);
      return new Vector3d(scale * point.x, scale * point.y, 0);
    }

    List<Vector3d[]> landmarkSets() {
      return List.of(exact, image, world);
    }
  }

  final ShotFrame[] frames;
  final Quaterniond cameraToLevel;
  final double cameraHeight;
  final Skeleton skeleton;
  final double size;

  /** Whether the detections are MediaPipe's own. */
  final boolean real;

  /**
   * Starts a shot with the truth alone.
   *
   * @param cameraPosition in model space
   * @param lengths as {@link BodyLandmarks#skeleton} takes them
   */
  Shot(
      MotionClip motion,
      int[] frameNumbers,
      Quaterniond cameraToLevel,
      Vector3d cameraPosition,
      double[] lengths,
      boolean real) {
    this.cameraToLevel = cameraToLevel;
    this.real = real;
    cameraHeight = cameraPosition.y;
    skeleton = BodyLandmarks.skeleton(lengths);
    size = BodyLandmarks.size(lengths);
    frames = new ShotFrame[frameNumbers.length];
    for (int i = 0; i < frames.length; i++) {
      ShotFrame frame =
          new ShotFrame(
              cameraToLevel.transformInverse(
                  motion.roots()[frameNumbers[i]].sub(cameraPosition, new Vector3d())));
      Quaterniond levelToView = frame.viewToCamera().premul(cameraToLevel).conjugate();
      Quaterniond[] level = motion.world()[frameNumbers[i]];
      Arrays.setAll(
          frame.rotations, bone -> levelToView.mul(level[bone], new Quaterniond()).normalize());
      Vector3d[] joints = skeleton.positions(new Vector3d(), frame.rotations);
      for (Attachment each : BodyLandmarks.ALL) {
        frame.exact[each.landmark()] =
            frame
                .rotations[each.joint()]
                .transformUnit(each.offset(), new Vector3d())
                .add(joints[each.joint()]);
      }
      frames[i] = frame;
    }
  }

  /** The true motion in model space, with the camera over the origin and facing -Z. */
  MotionClip truth() {
    Vector3d up = cameraToLevel.transformInverseUnit(new Vector3d(0, 1, 0));
    Quaterniond leveling = new Quaterniond(-up.z, 0, up.x, 1 + up.y).normalize();
    MotionClip truth =
        new MotionClip(new Vector3d[frames.length], new Quaterniond[frames.length][Bone.COUNT]);
    for (int t = 0; t < frames.length; t++) {
      ShotFrame frame = frames[t];
      Quaterniond viewToLevel = frame.viewToCamera().premul(leveling);
      Arrays.setAll(
          truth.world()[t], bone -> viewToLevel.mul(frame.rotations[bone], new Quaterniond()));
      truth.roots()[t] = leveling.transformUnit(frame.root, new Vector3d()).add(0, cameraHeight, 0);
    }
    return truth;
  }

  /** Exchanges left and right. */
  void mirror() {
    mirrored(cameraToLevel);
    for (ShotFrame frame : frames) {
      frame.root.x *= -1;
      Quaterniond[] rotations = frame.rotations.clone();
      Arrays.setAll(frame.rotations, bone -> mirrored(rotations[MotionAugmenter.opposite(bone)]));
      double[] visibility = frame.visibility.clone();
      Arrays.setAll(frame.visibility, i -> visibility[Landmark.opposite(i)]);
      for (Vector3d[] points : frame.landmarkSets()) {
        Vector3d[] before = points.clone();
        for (Attachment each : BodyLandmarks.ALL) {
          points[each.landmark()] = before[Landmark.opposite(each.landmark())].mul(-1, 1, 1);
        }
      }
    }
  }

  static Quaterniond mirrored(Quaterniond rotation) {
    return rotation.set(rotation.x, -rotation.y, -rotation.z, rotation.w);
  }

  /** Rolls the camera. A detector that levels its crop makes the same errors then. */
  void roll(double radians) {
    Quaterniond roll = Quaternions.fromVector(new Vector3d(0, 0, radians));
    cameraToLevel.mul(roll.conjugate(new Quaterniond()));
    for (ShotFrame frame : frames) {
      roll.transformUnit(frame.root);
      for (Quaterniond rotation : frame.rotations) {
        rotation.premul(roll);
      }
      for (Vector3d[] points : frame.landmarkSets()) {
        BodyLandmarks.ALL.forEach(each -> roll.transformUnit(points[each.landmark()]));
      }
    }
  }

  /**
   * Takes one arm from a shot of the same length, or from this one, and swings it about the line of
   * sight.
   */
  void graftArm(Shot donor, int side, double swingRadians) {
    Quaterniond swing = Quaternions.fromVector(new Vector3d(0, 0, swingRadians));
    int shoulder = Landmark.LEFT_SHOULDER.ordinal() + side;
    int upperArm = (side == 0 ? Bone.LEFT_UPPER_ARM : Bone.RIGHT_UPPER_ARM).ordinal();
    for (int t = 0; t < frames.length; t++) {
      for (int bone = upperArm; bone < upperArm + 3; bone++) {
        swing.mul(donor.frames[t].rotations[bone], frames[t].rotations[bone]);
      }
      for (int i = shoulder + 2; i <= Landmark.RIGHT_THUMB.ordinal(); i += 2) {
        frames[t].visibility[i] = donor.frames[t].visibility[i];
        for (int set = 0; set < 3; set++) {
          Vector3d[] from = donor.frames[t].landmarkSets().get(set);
          Vector3d[] to = frames[t].landmarkSets().get(set);
          swing.transformUnit(from[i].sub(from[shoulder], to[i])).add(to[shoulder]);
        }
      }
    }
  }

  /** Gives the body other proportions, and its landmarks other places on it. */
  void varyBuild(SplitMix64 random) {
    Vector3d[] changes = new Vector3d[Landmark.COUNT];
    for (Attachment each : BodyLandmarks.ALL) {
      Vector3d twin = changes[Landmark.opposite(each.landmark())];
      Vector3d change = random.normalVector(each.parent() < 0 ? 0.012 : 0.004);
      if (each.parent() >= 0) {
        change.fma(
            random.normal(0.045),
            each.bone() == each.joint()
                ? each.offset()
                : skeleton.offset(each.joint(), new Vector3d()));
      }
      changes[each.landmark()] = twin == null ? change : twin.mul(-1, 1, 1, change);
    }
    double trunk = random.normal(0.02);
    Vector3d[] shifts = Vectors.array(Landmark.COUNT);
    for (ShotFrame frame : frames) {
      for (Attachment each : BodyLandmarks.ALL) {
        int i = each.landmark();
        Vector3d shift = frame.rotations[each.bone()].transformUnit(changes[i], shifts[i]);
        if (each.parent() >= 0) {
          shift.add(shifts[each.parent()]);
        } else if (each.bone() != Bone.HIPS.ordinal()) {
          shift.add(frame.rotations[Bone.SPINE.ordinal()].transformUnit(new Vector3d(0, trunk, 0)));
        }
        frame.exact[i].add(shift);
        frame.world[i].add(shift);
        frame.image[i].add(shift.x, shift.y, 0);
      }
    }
  }
}

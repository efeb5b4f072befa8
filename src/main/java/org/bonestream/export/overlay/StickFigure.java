package org.bonestream.export.overlay;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.bonestream.common.Finite;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** A solved pose as lines in model space, with left and right in different colours. */
final class StickFigure {
  /** Orange and blue stay apart under the common kinds of colour blindness. */
  static final int LEFT_COLOR = 0xff9d26;

  static final int RIGHT_COLOR = 0x2ec0ff;
  static final int MIDDLE_COLOR = 0xf4f6f8;
  private static final int OUTLINE_COLOR = 0x0c0f14;
  private static final double GUESSED_OPACITY = 0.4;
  private static final double LINE_RADIUS_METERS = 0.011;
  private static final int HEAD_SIDES = 32;

  /** {@code bone} is the one whose rotation moves it. */
  private record Stick(Vector3d from, Vector3d to, Bone bone) {}

  private final Pose pose;
  private final Skeleton skeleton;
  private final Vector3d[] joints;
  private final Quaterniond[] rotations;

  /** The body's size, with the standard skeleton as 1. */
  final double scale;

  StickFigure(Skeleton skeleton, Pose pose) {
    this.pose = pose;
    this.skeleton = skeleton;
    joints = skeleton.positions(pose);
    rotations = pose.worldRotations();
    int head = Bone.HEAD.ordinal();
    scale =
        skeleton.restPosition(head, new Vector3d()).y
            / Skeleton.STANDARD.restPosition(head, new Vector3d()).y;
    for (Vector3d joint : joints) {
      Finite.require(joint.x + joint.y + joint.z);
    }
  }

  Vector3dc joint(Bone bone) {
    return joints[bone.ordinal()];
  }

  /** A point that moves with a bone, by its offset from the joint in the standard T-pose. */
  Vector3d attached(Bone bone, double x, double y, double z) {
    return rotations[bone.ordinal()].transform(new Vector3d(x, y, z).mul(scale)).add(joint(bone));
  }

  /** The middle of the box around the joints. */
  Vector3d middle() {
    Vector3d low = new Vector3d(joints[0]);
    Vector3d high = new Vector3d(joints[0]);
    for (Vector3d joint : joints) {
      low.min(joint);
      high.max(joint);
    }
    return low.add(high).div(2);
  }

  /** Bones that were held or guessed are drawn faintly, and all of them with {@code faint}. */
  void draw(RgbCanvas canvas, Projection view, boolean faint) {
    double pixelsPerMeter = scale * view.pixelsPerMeter(joint(Bone.CHEST));
    double radius =
        Math.max(1.3, Math.min(canvas.height / 130.0, LINE_RADIUS_METERS * pixelsPerMeter));
    List<Stick> sticks = sticks(view);
    for (Stick stick : sticks) {
      view.line(
          canvas,
          stick.from,
          stick.to,
          radius + 1.2,
          OUTLINE_COLOR,
          faint || isGuessed(stick.bone) ? 0.15 : 0.6);
    }
    sticks.sort(
        Comparator.comparingDouble(stick -> -view.depth(stick.from) - view.depth(stick.to)));
    for (Stick stick : sticks) {
      double opacity = faint || isGuessed(stick.bone) ? GUESSED_OPACITY : 1;
      boolean isJoint = stick.from.equals(stick.to);
      view.line(
          canvas, stick.from, stick.to, (isJoint ? 1.6 : 1) * radius, color(stick.bone), opacity);
    }
  }

  /** Draws its shadow straight down on the floor, and a mark under each planted foot. */
  void drawOnFloor(RgbCanvas canvas, Projection view, int shadowColor) {
    double pixelsPerMeter = scale * view.pixelsPerMeter(joint(Bone.HIPS));
    for (Stick stick : sticks(view)) {
      view.line(
          canvas, onFloor(stick.from), onFloor(stick.to), 0.012 * pixelsPerMeter, shadowColor, 1);
    }
    for (Bone foot : List.of(Bone.LEFT_FOOT, Bone.RIGHT_FOOT)) {
      if ((pose.contacts() & (foot == Bone.LEFT_FOOT ? Pose.LEFT_FOOT_DOWN : Pose.RIGHT_FOOT_DOWN))
          != 0) {
        view.line(
            canvas,
            onFloor(sole(foot, -0.05)),
            onFloor(sole(foot, 0.17)),
            0.035 * pixelsPerMeter,
            color(foot),
            0.3);
      }
    }
  }

  private List<Stick> sticks(Projection view) {
    List<Stick> sticks = new ArrayList<>();
    for (Bone bone : Bone.ALL.subList(1, Bone.COUNT)) {
      Vector3d joint = joints[bone.ordinal()];
      Bone parent = Bone.ALL.get(bone.parent());
      // The shoulders look natural from the neck, which is as rigid on the chest as they are.
      Bone from = parent == Bone.CHEST && bone != Bone.NECK ? Bone.NECK : parent;
      Vector3d to = bone == Bone.HEAD ? attached(Bone.HEAD, 0, -0.03, 0) : joint;
      sticks.add(new Stick(joints[from.ordinal()], to, parent));
      if (color(bone) != MIDDLE_COLOR) {
        sticks.add(new Stick(joint, joint, color(parent) == MIDDLE_COLOR ? bone : parent));
      }
    }
    sticks.add(
        new Stick(
            joints[Bone.LEFT_HAND.ordinal()],
            attached(Bone.LEFT_HAND, 0.11, 0, 0),
            Bone.LEFT_HAND));
    sticks.add(
        new Stick(
            joints[Bone.RIGHT_HAND.ordinal()],
            attached(Bone.RIGHT_HAND, -0.11, 0, 0),
            Bone.RIGHT_HAND));
    for (Bone foot : List.of(Bone.LEFT_FOOT, Bone.RIGHT_FOOT)) {
      sticks.add(new Stick(joints[foot.ordinal()], sole(foot, -0.05), foot));
      sticks.add(new Stick(joints[foot.ordinal()], sole(foot, 0.17), foot));
      sticks.add(new Stick(sole(foot, -0.05), sole(foot, 0.17), foot));
    }
    addHead(sticks, view);
    return sticks;
  }

  /** A ring that faces the viewer, and a line that shows where the face points. */
  private void addHead(List<Stick> sticks, Projection view) {
    Vector3d center = attached(Bone.HEAD, 0, 0.06, 0.01);
    Vector3d[] ring = new Vector3d[HEAD_SIDES];
    for (int i = 0; i < HEAD_SIDES; i++) {
      ring[i] =
          view.rotation()
              .transformInverse(
                  new Vector3d(0.09 * scale, 0, 0).rotateZ(2 * Math.PI * i / HEAD_SIDES))
              .add(center);
    }
    for (int i = 0; i < HEAD_SIDES; i++) {
      sticks.add(new Stick(ring[i], ring[(i + 1) % HEAD_SIDES], Bone.HEAD));
    }
    sticks.add(
        new Stick(
            attached(Bone.HEAD, 0, 0.06, 0.07), attached(Bone.HEAD, 0, 0.06, 0.14), Bone.HEAD));
  }

  /** A point of the sole, which lies on the floor at rest. */
  private Vector3d sole(Bone foot, double forward) {
    return attached(
        foot, 0, -skeleton.restPosition(foot.ordinal(), new Vector3d()).y / scale, forward);
  }

  private static Vector3d onFloor(Vector3d point) {
    return new Vector3d(point.x, 0, point.z);
  }

  private boolean isGuessed(Bone bone) {
    return pose.confidence()[bone.ordinal()] < Pose.MIN_MEASURED_CONFIDENCE;
  }

  private static int color(Bone bone) {
    if (bone.label().startsWith("left")) {
      return LEFT_COLOR;
    }
    return bone.label().startsWith("right") ? RIGHT_COLOR : MIDDLE_COLOR;
  }
}

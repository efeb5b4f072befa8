package org.bonestream.solve.arkit;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.skeleton.ArkitJoints;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;
import org.jspecify.annotations.Nullable;

/**
 * Detects and repairs limbs whose joint axes are rolled by 180 degrees from the built-in
 * skeleton's, as they are in some copies of Apple's rig. Our own heuristic finds them by the
 * fingers and toes, which then lie on the wrong side of the axes of their hand or foot.
 */
final class LimbRollRepair implements Stateful {
  /** Bounds each limb's running vote, so that it can still change. */
  private static final int MAX_VOTES = 60;

  /**
   * A limb of three consecutive joints up to {@code end}. The line from {@code from} to {@code to}
   * moves with that joint, and does not lie along its X axis.
   */
  private record Limb(int end, int from, int to) {
    Limb(String side, String end, String from, String to) {
      this(
          ArkitJoints.index(side + end),
          ArkitJoints.index(side + from),
          ArkitJoints.index(side + to));
    }
  }

  private static final List<Limb> LIMBS =
      List.of(
          new Limb("left_", "hand", "handPinky_1", "handIndex_1"),
          new Limb("right_", "hand", "handPinky_1", "handIndex_1"),
          new Limb("left_", "foot", "toes", "toesEnd"),
          new Limb("right_", "foot", "toes", "toesEnd"));

  private final ArkitSkeleton neutral;
  private final int[] votes = new int[LIMBS.size()];

  LimbRollRepair(ArkitSkeleton neutral) {
    this.neutral = neutral;
  }

  /** Rotates the joints of rolled limbs back, in place. */
  void repair(@Nullable JointTransform[] joints) {
    for (int i = 0; neutral.isBuiltIn() && i < votes.length; i++) {
      Limb limb = LIMBS.get(i);
      votes[i] = Math.max(-MAX_VOTES, Math.min(MAX_VOTES, votes[i] + vote(limb, joints)));
      for (int joint = limb.end - 2; votes[i] > 0 && joint <= limb.end; joint++) {
        JointTransform transform = joints[joint];
        if (transform != null) {
          transform.rotation().mul(1, 0, 0, 0);
        }
      }
    }
  }

  boolean anyRolled() {
    return Arrays.stream(votes).anyMatch(count -> count > 0);
  }

  /** 1 if the frame shows the limb rolled, and -1 if it shows anything else. */
  private int vote(Limb limb, @Nullable JointTransform[] joints) {
    JointTransform end = joints[limb.end];
    JointTransform from = joints[limb.from];
    JointTransform to = joints[limb.to];
    if (end == null || from == null || to == null) {
      return 0;
    }
    Vector3d observed = localDirection(end.rotation(), from.position(), to.position());
    Vector3d expected =
        localDirection(
            neutral.rotation(limb.end), neutral.position(limb.from), neutral.position(limb.to));
    Vector3d rolled = expected.mul(1, -1, -1, new Vector3d());
    return observed.distance(rolled) < 0.25 * expected.distance(rolled) ? 1 : -1;
  }

  private static Vector3d localDirection(Quaterniondc frame, Vector3dc from, Vector3dc to) {
    return frame.transformInverseUnit(to.sub(from, new Vector3d())).normalize();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    for (int i = 0; i < votes.length; i++) {
      votes[i] = io.integer(votes[i]);
    }
  }
}

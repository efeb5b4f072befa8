package org.bonestream.train.corpus;

import java.util.Arrays;
import java.util.Comparator;
import org.bonestream.skeleton.Bone;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/** Puts a seat under a performer who sits, since a real one would hide part of the body. */
final class SeatPlacement {
  private SeatPlacement() {}

  /**
   * Returns the top of a seat under the hips where they are lowest, or null. A recorded performer
   * sits if hips and chest stay at a seat's height, too far behind the feet to be balanced.
   *
   * @param source as the sampler names it
   * @param joints for each frame, in metres
   */
  static @Nullable Vector3d choose(String source, Vector3d[][] joints) {
    Vector3d[] low =
        Arrays.stream(joints).min(Comparator.comparingDouble(frame -> frame[0].y)).orElseThrow();
    Vector3d feet =
        low[Bone.LEFT_FOOT.ordinal()].lerp(low[Bone.RIGHT_FOOT.ordinal()], 0.5, new Vector3d());
    Vector3d neck = low[Bone.NECK.ordinal()];
    boolean unbalanced =
        !source.startsWith("made_")
            && Math.hypot(low[0].x - feet.x, low[0].z - feet.z) > 0.27
            && Math.hypot(neck.x - feet.x, neck.z - feet.z) > 0.15
            && neck.y > low[0].y + 0.4
            && low[Bone.LEFT_LOWER_LEG.ordinal()].y + low[Bone.RIGHT_LOWER_LEG.ordinal()].y > 0.7
            && Arrays.stream(joints).filter(frame -> frame[0].distance(low[0]) < 0.03).count() > 8;
    return (unbalanced || source.equals("made_seat")) && low[0].y > 0.35 && low[0].y < 0.72
        ? low[0].sub(0, 0.1, 0, new Vector3d())
        : null;
  }
}

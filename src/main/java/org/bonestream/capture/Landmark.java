package org.bonestream.capture;

import java.util.List;

/**
 * Every body point that some {@link Layout} has. The first 33 are those of MediaPipe Pose, in its
 * order. Left and right are the performer's own.
 *
 * <p>Arrays throughout the pipeline are indexed by these ordinals, so a new constant goes at the
 * end, and a left point needs its right counterpart. Some of those arrays are in checkpoints and
 * savepoints, with no stored length. A new constant therefore needs a new version of that state,
 * which reads the shorter arrays of the old one.
 */
public enum Landmark {
  NOSE,
  LEFT_EYE_INNER,
  LEFT_EYE,
  LEFT_EYE_OUTER,
  RIGHT_EYE_INNER,
  RIGHT_EYE,
  RIGHT_EYE_OUTER,
  LEFT_EAR,
  RIGHT_EAR,
  MOUTH_LEFT,
  MOUTH_RIGHT,
  LEFT_SHOULDER,
  RIGHT_SHOULDER,
  LEFT_ELBOW,
  RIGHT_ELBOW,
  LEFT_WRIST,
  RIGHT_WRIST,
  LEFT_PINKY,
  RIGHT_PINKY,
  LEFT_INDEX,
  RIGHT_INDEX,
  LEFT_THUMB,
  RIGHT_THUMB,
  LEFT_HIP,
  RIGHT_HIP,
  LEFT_KNEE,
  RIGHT_KNEE,
  LEFT_ANKLE,
  RIGHT_ANKLE,
  LEFT_HEEL,
  RIGHT_HEEL,
  LEFT_FOOT_INDEX,
  RIGHT_FOOT_INDEX,
  PELVIS,
  SPINE,
  /** The base of the neck, between the shoulders. */
  THORAX,
  UPPER_NECK,
  HEAD_TOP,
  LEFT_SMALL_TOE,
  RIGHT_SMALL_TOE;

  public static final List<Landmark> ALL = List.of(values());
  public static final int COUNT = ALL.size();

  private static final int[] OPPOSITE = ALL.stream().mapToInt(Landmark::findOpposite).toArray();

  /**
   * The index of the same point on the other side of the body. A point on the midline is its own
   * opposite.
   */
  public static int opposite(int landmark) {
    return OPPOSITE[landmark];
  }

  private int findOpposite() {
    String name = name();
    return valueOf(
            name.contains("LEFT") ? name.replace("LEFT", "RIGHT") : name.replace("RIGHT", "LEFT"))
        .ordinal();
  }
}

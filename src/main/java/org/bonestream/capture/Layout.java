package org.bonestream.capture;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** What a frame holds, and in which order. Stored state names a layout by its label. */
public enum Layout {
  MEDIAPIPE33("mediapipe33", Landmark.ALL.subList(0, 33)),
  BODY25(
      "body25",
      """
      nose thorax right_shoulder right_elbow right_wrist left_shoulder left_elbow left_wrist pelvis
      right_hip right_knee right_ankle left_hip left_knee left_ankle right_eye left_eye right_ear
      left_ear left_foot_index left_small_toe left_heel right_foot_index right_small_toe right_heel
      """),
  BODY25B(
      "body25b",
      """
      nose left_eye right_eye left_ear right_ear left_shoulder right_shoulder left_elbow right_elbow
      left_wrist right_wrist left_hip right_hip left_knee right_knee left_ankle right_ankle
      upper_neck head_top left_foot_index left_small_toe left_heel right_foot_index right_small_toe
      right_heel
      """),
  COCO18(
      "coco18",
      """
      nose thorax right_shoulder right_elbow right_wrist left_shoulder left_elbow left_wrist
      right_hip right_knee right_ankle left_hip left_knee left_ankle right_eye left_eye right_ear
      left_ear
      """),
  COCO17(
      "coco17",
      """
      nose left_eye right_eye left_ear right_ear left_shoulder right_shoulder left_elbow right_elbow
      left_wrist right_wrist left_hip right_hip left_knee right_knee left_ankle right_ankle
      """),
  H36M17(
      "h36m17",
      """
      pelvis right_hip right_knee right_ankle left_hip left_knee left_ankle spine thorax nose
      head_top left_shoulder left_elbow left_wrist right_shoulder right_elbow right_wrist
      """),
  /** Six inertial sensors: left and right forearm, left and right lower leg, head, pelvis. */
  IMU6("imu6", List.of()),
  /** ARKit's 91 joint matrices. */
  ARKIT91("arkit91", List.of());

  private static final List<Layout> ALL = List.of(values());

  private final String label;

  @SuppressWarnings("ImmutableEnumChecker") // Private, and never written after construction.
  private final int[] landmarks;

  Layout(String label, String names) {
    this(
        label,
        Arrays.stream(names.strip().toUpperCase(Locale.ROOT).split("\\s+"))
            .map(Landmark::valueOf)
            .toList());
  }

  Layout(String label, List<Landmark> landmarks) {
    this.label = label;
    this.landmarks = landmarks.stream().mapToInt(Landmark::ordinal).toArray();
  }

  /** Also as its makers spell it, such as {@code BODY_25} or {@code COCO-17}. */
  public static Optional<Layout> named(String label) {
    String plain = label.replace("-", "").replace("_", "").replace(" ", "");
    for (Layout layout : ALL) {
      if (layout.label.equalsIgnoreCase(plain)) {
        return Optional.of(layout);
      }
    }
    return Optional.empty();
  }

  public static List<String> labels() {
    return ALL.stream().map(Layout::label).toList();
  }

  /** The name in messages and flags. */
  public String label() {
    return label;
  }

  /** How many landmarks a frame has; 0 for sensors and joint matrices. */
  public int count() {
    return landmarks.length;
  }

  /** The {@link Landmark} index of this layout's point number {@code index}. */
  public int landmark(int index) {
    return landmarks[index];
  }
}

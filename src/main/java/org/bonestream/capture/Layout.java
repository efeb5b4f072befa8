package org.bonestream.capture;

import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * The points that a frame holds, their order, and the traits of the detector that gives them.
 *
 * <p>To add a landmark layout, add one constant after the other landmark layouts, and add its label
 * to {@code schemas/frame.schema.json}, both in the list of layouts and in the rule for its number
 * of points. A point that no layout has yet also needs a constant in {@link Landmark}. Messages,
 * file readers, flags and solvers take the rest from here, and {@code EveryLayoutTest} covers the
 * new constant. Where a file fits several layouts equally well, the readers choose the one that is
 * declared first.
 *
 * <p>Stored state holds both a constant's name and its label, so neither may change. A label is in
 * lower case, with no hyphen, underscore or space.
 */
public enum Layout {
  /**
   * MediaPipe Pose (Bazarevsky et al., 2020, "BlazePose: On-device Real-time Body Pose Tracking").
   */
  MEDIAPIPE33(
      "mediapipe33",
      Landmark.ALL.subList(0, 33),
      Trait.ESTIMATES_HIDDEN_POINTS,
      Trait.IMAGE_DEPTH,
      Trait.NORMALIZED_IMAGE,
      Trait.BLAZEPOSE_MODEL),
  /** OpenPose's BODY_25 model, in the order that OpenPose's documentation of its output gives. */
  BODY25(
      "body25",
      """
      nose thorax right_shoulder right_elbow right_wrist left_shoulder left_elbow left_wrist pelvis
      right_hip right_knee right_ankle left_hip left_knee left_ankle right_eye left_eye right_ear
      left_ear left_foot_index left_small_toe left_heel right_foot_index right_small_toe right_heel
      """),
  /** OpenPose's experimental BODY_25B model, which starts with COCO's points. */
  BODY25B(
      "body25b",
      """
      nose left_eye right_eye left_ear right_ear left_shoulder right_shoulder left_elbow right_elbow
      left_wrist right_wrist left_hip right_hip left_knee right_knee left_ankle right_ankle
      upper_neck head_top left_foot_index left_small_toe left_heel right_foot_index right_small_toe
      right_heel
      """),
  /** OpenPose's COCO model, which adds a neck. */
  COCO18(
      "coco18",
      """
      nose thorax right_shoulder right_elbow right_wrist left_shoulder left_elbow left_wrist
      right_hip right_knee right_ankle left_hip left_knee left_ankle right_eye left_eye right_ear
      left_ear
      """),
  /** The keypoints of the COCO dataset (Lin et al., 2014). */
  COCO17(
      "coco17",
      """
      nose left_eye right_eye left_ear right_ear left_shoulder right_shoulder left_elbow right_elbow
      left_wrist right_wrist left_hip right_hip left_knee right_knee left_ankle right_ankle
      """),
  /** The 17 joints of Human3.6M (Ionescu et al., 2014) that 2D-to-3D lifting networks give. */
  H36M17(
      "h36m17",
      """
      pelvis right_hip right_knee right_ankle left_hip left_knee left_ankle spine thorax nose
      head_top left_shoulder left_elbow left_wrist right_shoulder right_elbow right_wrist
      """,
      Trait.LIFTED,
      Trait.NO_TWIST),
  /** Six inertial sensors: left and right forearm, left and right lower leg, head, pelvis. */
  IMU6("imu6", List.of()),
  /** ARKit's 91 joint matrices. */
  ARKIT91("arkit91", List.of());

  /** The layout of a message that names none. */
  public static final Layout DEFAULT = MEDIAPIPE33;

  private static final List<Layout> ALL = List.of(values());

  /** A way in which a detector differs from plain keypoints. */
  public enum Trait {
    /**
     * A point with no visibility is still an estimate. Other detectors leave a placeholder there.
     */
    ESTIMATES_HIDDEN_POINTS,
    /** The third number of an image point is its depth from the hips, and not a score. */
    IMAGE_DEPTH,
    /** Image points are usually fractions of the image's width and height, and not pixels. */
    NORMALIZED_IMAGE,
    /**
     * World points follow BlazePose's body model: y points down, depth is flattened, the hips lie
     * below and in front of the joints, and the foot points lie above the sole.
     */
    BLAZEPOSE_MODEL,
    /** World points come from a lifting network, so travel in depth is no sign of triangulation. */
    LIFTED,
    /** No point shows how the head, hands or feet are twisted. */
    NO_TWIST
  }

  private final String label;

  @SuppressWarnings("ImmutableEnumChecker") // Private, and never written after construction.
  private final int[] landmarks;

  @SuppressWarnings("ImmutableEnumChecker") // Private, and never written after construction.
  private final Set<Trait> traits = EnumSet.noneOf(Trait.class);

  Layout(String label, String names, Trait... traits) {
    this(
        label,
        Arrays.stream(names.strip().toUpperCase(Locale.ROOT).split("\\s+"))
            .map(Landmark::valueOf)
            .toList(),
        traits);
  }

  Layout(String label, List<Landmark> landmarks, Trait... traits) {
    this.label = label;
    this.landmarks = landmarks.stream().mapToInt(Landmark::ordinal).toArray();
    this.traits.addAll(List.of(traits));
  }

  /**
   * Finds a layout by its label. Case, hyphens, underscores and spaces are ignored, so the
   * detectors' own spellings work too, such as {@code BODY_25} or {@code COCO-17}.
   */
  public static Optional<Layout> named(String label) {
    String plain = label.replace("-", "").replace("_", "").replace(" ", "");
    for (Layout layout : ALL) {
      if (layout.label.equalsIgnoreCase(plain)) {
        return Optional.of(layout);
      }
    }
    return Optional.empty();
  }

  /** The layouts of landmarks, without those of sensors and joint matrices. */
  public static List<Layout> landmarkLayouts() {
    return ALL.stream().filter(Layout::hasLandmarks).toList();
  }

  /** The landmark layouts' distinct numbers of points for a message to the user, as "a, b or c". */
  public static String describePointCounts() {
    List<String> counts =
        landmarkLayouts().stream()
            .map(Layout::count)
            .distinct()
            .sorted(Comparator.reverseOrder())
            .map(String::valueOf)
            .toList();
    int last = counts.size() - 1;
    return String.join(", ", counts.subList(0, last)) + " or " + counts.get(last);
  }

  public static List<String> labels() {
    return ALL.stream().map(Layout::label).toList();
  }

  /** The name in messages and flags. */
  public String label() {
    return label;
  }

  /** Whether its frames hold {@link Frame.Landmarks}. */
  public boolean hasLandmarks() {
    return landmarks.length > 0;
  }

  public boolean has(Trait trait) {
    return traits.contains(trait);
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

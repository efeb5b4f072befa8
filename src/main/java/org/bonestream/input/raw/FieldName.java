package org.bonestream.input.raw;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * The name of a JSON field, a column or an array, with what it means.
 *
 * @param normalized the name in lower case, without spaces or punctuation
 * @param nonBody whether it holds something other than the body's points, such as a face, a
 *     bounding box or angles
 */
public record FieldName(String text, String normalized, Meaning meaning, boolean nonBody) {
  private static final String UNITS =
      "s|secs?|seconds?|ms|msecs?|millis|milliseconds?|us|usecs?|micros|microseconds?|[µμ]s"
          + "|ns|nanos|nanoseconds?";
  private static final String VIDEO_PREFIX = "(image|img|frame|video|source|original|capture)?";
  private static final String INDEX_SUFFIX = "(id|idx|index|no|nr|num|number)";

  /**
   * What a name can mean, each with a pattern of the normalized names that mean it. The first that
   * matches counts.
   */
  public enum Meaning {
    FRAME("frames?" + INDEX_SUFFIX + "?s?|frameindices|(image|img)" + INDEX_SUFFIX + "|fid"),
    /** The frame's number in some files, and the number of frames in others. */
    FRAME_COUNT("framecount(er)?"),
    TIME(
        "(frame|video|elapsed|capture|unix|epoch|rel|relative|current|media|pos)?"
            + "((t|ts|times?|timestamps?|datetime|pts|elapsed|timeelapsed)(in)?(%s)?|(?!s$)(%s))"
                .formatted(UNITS, UNITS)),
    FPS(VIDEO_PREFIX + "(fps|framerate|framespersecond|tickspersecond|samplerate|samplingrate|hz)"),
    WIDTH(VIDEO_PREFIX + "width(px)?|(image|img|frame)w"),
    HEIGHT(VIDEO_PREFIX + "height(px)?|(image|img|frame)h"),
    SIZE("(image|img|frame|video)size|resolution"),
    PERFORMER("performer"),
    CAMERA("(camera|cam)(name|" + INDEX_SUFFIX + ")?"),
    CLIP("(video|clip|take|trial|sequence)(name|id|file|path)?"),
    /** A number that a tracker keeps for one person. */
    TRACK("track(ing)?id"),
    /** Tells the people of one frame apart, but may be no more than their index in a list. */
    PERSON("(person|pose|player|instance|subject)" + INDEX_SUFFIX + "|person"),
    PEOPLE("people|persons|instances|bodies|detections"),
    POINT(
        "(pose|body)?(landmark|lm|keypoint|kp|joint|point|marker|part)("
            + INDEX_SUFFIX
            + "|name)?|id|idx|index|name"),
    /** Which of a frame's lists a row is from: world or image, body or hand. */
    LIST(
        "(landmark|coord|coordinate|data)?(type|space|kind|set)|model|source|component|trajectory"),
    SCORES("(keypoints?|kp|joint|landmark)?(scores?|visibility|visibilities|conf|confidences?)"),
    DETECTED("(pose|is)?(detected|tracked|found)"),
    NONE("");

    private final Pattern names;

    Meaning(String names) {
      this.names = Pattern.compile(names);
    }
  }

  private static final Pattern NON_BODY =
      Pattern.compile(
          "faces?|hands?|lh|rh|bbox(es)?|box(es)?|segmentation|masks?|vel|velocity|velocities"
              + "|speed|acc|accelerations?|angles?|rotations?|orientations?|quats?|quaternions?"
              + "|connections|edges|links|colors?|candidates|sigmas|matrix|intrinsics|error|mass");

  /** Caches the names that a file repeats in every frame. */
  public static final class Cache {
    private static final int MAX_ENTRIES = 4096;
    private final Map<String, FieldName> known = new HashMap<>();

    public FieldName of(String text) {
      if (known.size() > MAX_ENTRIES) {
        known.clear();
      }
      return known.computeIfAbsent(text, FieldName::of);
    }
  }

  public static FieldName of(String text) {
    List<String> words = NameWords.of(text);
    String normalized = String.join("", words);
    Meaning meaning =
        Arrays.stream(Meaning.values())
            .filter(candidate -> candidate.names.matcher(normalized).matches())
            .findFirst()
            .orElse(Meaning.NONE);
    return new FieldName(text, normalized, meaning, isNonBody(words));
  }

  public static boolean isNonBody(List<String> words) {
    return words.stream().anyMatch(word -> NON_BODY.matcher(word).matches());
  }

  /**
   * The length in microseconds of the unit that the name of a time ends in, or NaN if it names
   * none.
   */
  double unitUs() {
    if (normalized.matches(".*(ms|msecs?|millis|milliseconds?)")) {
      return 1e3;
    }
    if (normalized.matches(".*(us|usecs?|micros|microseconds?|[µμ]s)")) {
      return 1;
    }
    if (normalized.matches(".*(ns|nanos|nanoseconds?)")) {
      return 1e-3;
    }
    // The "s" of "timestamps" is a plural.
    return normalized.matches(".*(secs?|seconds?)") || NameWords.of(text).contains("s")
        ? 1e6
        : Double.NaN;
  }
}

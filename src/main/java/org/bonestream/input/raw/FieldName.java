package org.bonestream.input.raw;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * What the name of a field, a column or an array means.
 *
 * @param plain in lower case, without spaces or punctuation
 * @param foreign whether it holds something other than the body's points: a face, a box, angles
 */
public record FieldName(String text, String plain, Meaning meaning, boolean foreign) {
  private static final String UNITS =
      "s|secs?|seconds?|ms|msecs?|millis|milliseconds?|us|usecs?|micros|microseconds?|[µμ]s"
          + "|ns|nanos|nanoseconds?";
  private static final String OF_VIDEO = "(image|img|frame|video|source|original|capture)?";
  private static final String SERIAL = "(id|idx|index|no|nr|num|number)";

  /** Each with the plain names that have it; the first that matches counts. */
  public enum Meaning {
    FRAME("frames?" + SERIAL + "?s?|frameindices|(image|img)" + SERIAL + "|fid"),
    /** The frame's number in some files, and the number of frames in others. */
    FRAME_COUNT("framecount(er)?"),
    TIME(
        "(frame|video|elapsed|capture|unix|epoch|rel|relative|current|media|pos)?"
            + "((t|ts|times?|timestamps?|datetime|pts|elapsed|timeelapsed)(in)?(%s)?|(?!s$)(%s))"
                .formatted(UNITS, UNITS)),
    FPS(OF_VIDEO + "(fps|framerate|framespersecond|tickspersecond|samplerate|samplingrate|hz)"),
    WIDTH(OF_VIDEO + "width(px)?|(image|img|frame)w"),
    HEIGHT(OF_VIDEO + "height(px)?|(image|img|frame)h"),
    SIZE("(image|img|frame|video)size|resolution"),
    PERFORMER("performer"),
    CAMERA("(camera|cam)(name|" + SERIAL + ")?"),
    CLIP("(video|clip|take|trial|sequence)(name|id|file|path)?"),
    /** A number that a tracker keeps for one person. */
    TRACK("track(ing)?id"),
    /** Tells the people of one frame apart, but may be no more than their place in a list. */
    PERSON("(person|pose|player|instance|subject)" + SERIAL + "|person"),
    PEOPLE("people|persons|instances|bodies|detections"),
    POINT(
        "(pose|body)?(landmark|lm|keypoint|kp|joint|point|marker|part)("
            + SERIAL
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

  private static final Pattern FOREIGN =
      Pattern.compile(
          "faces?|hands?|lh|rh|bbox(es)?|box(es)?|segmentation|masks?|vel|velocity|velocities"
              + "|speed|acc|accelerations?|angles?|rotations?|orientations?|quats?|quaternions?"
              + "|connections|edges|links|colors?|candidates|sigmas|matrix|intrinsics|error|mass");

  /** Makes keys, and remembers those that a file repeats in every frame. */
  public static final class Cache {
    private static final int MOST = 4096;
    private final Map<String, FieldName> known = new HashMap<>();

    public FieldName of(String text) {
      if (known.size() > MOST) {
        known.clear();
      }
      return known.computeIfAbsent(text, FieldName::of);
    }
  }

  public static FieldName of(String text) {
    List<String> words = NameWords.of(text);
    String plain = String.join("", words);
    Meaning meaning =
        Arrays.stream(Meaning.values())
            .filter(candidate -> candidate.names.matcher(plain).matches())
            .findFirst()
            .orElse(Meaning.NONE);
    return new FieldName(text, plain, meaning, isForeign(words));
  }

  public static boolean isForeign(List<String> words) {
    return words.stream().anyMatch(word -> FOREIGN.matcher(word).matches());
  }

  /** Microseconds in the unit that the name of a time ends in; NaN where it names none. */
  double microseconds() {
    if (plain.matches(".*(ms|msecs?|millis|milliseconds?)")) {
      return 1e3;
    }
    if (plain.matches(".*(us|usecs?|micros|microseconds?|[µμ]s)")) {
      return 1;
    }
    if (plain.matches(".*(ns|nanos|nanoseconds?)")) {
      return 1e-3;
    }
    // The "s" of "timestamps" is a plural.
    return plain.matches(".*(secs?|seconds?)") || NameWords.of(text).contains("s")
        ? 1e6
        : Double.NaN;
  }
}

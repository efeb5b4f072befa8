package org.bonestream.input.raw;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.bonestream.capture.Landmark;
import org.jspecify.annotations.Nullable;

/**
 * Maps the names that files give to points, such as {@code LEFT_KNEE} or {@code LKnee}, to {@link
 * Landmark} indices. Every landmark is known by its own name, and {@link #table} adds other
 * detectors' synonyms.
 */
public final class PointNames {
  private static final Map<String, Integer> KNOWN = table();
  private static final int MAX_NAME_WORDS = 4;

  /** A name among a column's words, which run from {@code start} to before {@code end}. */
  public record Match(String name, int start, int end) {}

  private PointNames() {}

  /** The longest name in these words, or null. */
  public static @Nullable Match find(List<String> words) {
    for (int length = Math.min(MAX_NAME_WORDS, words.size()); length > 0; length--) {
      for (int start = words.size() - length; start >= 0; start--) {
        String name = String.join("", words.subList(start, start + length));
        if (KNOWN.containsKey(name)) {
          return new Match(name, start, start + length);
        }
      }
    }
    return null;
  }

  /** The landmark of a whole name, such as {@code PoseLandmark.NOSE}, or -1. */
  public static int landmark(String text) {
    List<String> words = NameWords.of(text);
    Match match = find(words);
    boolean whole =
        match != null
            && match.end() == words.size()
            && !FieldName.isNonBody(words.subList(0, match.start()));
    return match != null && whole ? KNOWN.getOrDefault(match.name(), -1) : -1;
  }

  /**
   * The landmarks of one list's names, with -1 for those that mean none. Human3.6M's "neck" is the
   * point above its thorax, while OpenPose's is that thorax.
   */
  public static int[] landmarks(List<String> names) {
    int[] landmarks = names.stream().mapToInt(PointNames::landmark).toArray();
    int thorax = Landmark.THORAX.ordinal();
    if (Arrays.stream(landmarks).filter(landmark -> landmark == thorax).count() > 1) {
      boolean nose = Arrays.stream(landmarks).anyMatch(at -> at == Landmark.NOSE.ordinal());
      for (int i = 0; i < landmarks.length; i++) {
        if (landmarks[i] == thorax && NameWords.of(names.get(i)).contains("neck")) {
          landmarks[i] = (nose ? Landmark.UPPER_NECK : Landmark.NOSE).ordinal();
        }
      }
    }
    // Of two names for one point, such as an ankle and a foot, the first counts.
    BitSet taken = new BitSet();
    for (int i = 0; i < landmarks.length; i++) {
      if (landmarks[i] >= 0 && taken.get(landmarks[i])) {
        landmarks[i] = -1;
      } else if (landmarks[i] >= 0) {
        taken.set(landmarks[i]);
      }
    }
    return landmarks;
  }

  private static Map<String, Integer> table() {
    Map<String, Integer> table = new HashMap<>();
    for (Landmark landmark : Landmark.ALL) {
      add(table, landmark, landmark.name().toLowerCase(Locale.ROOT).replace("_", ""));
    }
    add(table, Landmark.LEFT_FOOT_INDEX, "leftbigtoe lefttoe");
    add(table, Landmark.LEFT_ANKLE, "leftfoot");
    add(table, Landmark.LEFT_PINKY, "leftpinky1");
    add(table, Landmark.LEFT_INDEX, "leftindex1");
    add(table, Landmark.LEFT_THUMB, "leftthumb2");
    add(table, Landmark.PELVIS, "hip hips midhip root");
    add(table, Landmark.THORAX, "neck");
    add(table, Landmark.NOSE, "neckbase");
    add(table, Landmark.HEAD_TOP, "head");
    return table;
  }

  /** Adds each name and, for a left point, every spelling of both sides. */
  private static void add(Map<String, Integer> table, Landmark landmark, String names) {
    for (String name : names.split(" ", -1)) {
      if (name.contains("left")) {
        String part = name.replace("left", "");
        for (String side : List.of("left", "l", "right", "r")) {
          int left = landmark.ordinal();
          int index = side.startsWith("l") ? left : Landmark.opposite(left);
          table.put(side + part, index);
          table.put(part + side, index);
        }
      } else {
        table.put(name, landmark.ordinal());
      }
    }
  }
}

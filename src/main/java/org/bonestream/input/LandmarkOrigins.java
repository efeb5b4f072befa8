package org.bonestream.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.bonestream.common.text.Names;
import org.bonestream.input.raw.InputFiles;

/**
 * Judges from paths whether the landmarks in an input folder were detected in some footage there.
 * The rules are our own heuristics. They compare the words of the paths, without those that name a
 * kind of file, so that {@code videos/cam1.mp4} matches {@code pose/cam1_json}.
 */
final class LandmarkOrigins {
  private static final Pattern WORD = Pattern.compile("\\p{L}+\\d*|\\d+[dD](?!\\p{L})|\\d+");

  /** With the folders and files of OpenPose, Pose2Sim and FreeMoCap. */
  private static final Pattern KIND =
      Pattern.compile(
          "(video|movie|clip|image|img|picture|frame|input|output|out|result|landmark|keypoint|pose|"
              + "detection|hand|trajectory|trajectorie)s?|footage|raw|source|data|json|csv|npy|"
              + "rendered|annotated|synchronized|synced|sync|associated|mediapipe|openpose|"
              + "holistic|body|skeleton|world|xyz|xy|[23]d");

  private final Path input;
  private final Set<List<String>> landmarks = new HashSet<>();
  private final Map<String, List<List<String>>> byWord = new HashMap<>();

  LandmarkOrigins(Path input, List<Path> files) {
    this.input = input;
    for (Path file : files) {
      List<String> words = words(withoutExtension(file));
      if (landmarks.add(words)) {
        words.forEach(word -> byWord.computeIfAbsent(word, unused -> new ArrayList<>()).add(words));
      }
    }
  }

  /**
   * Whether some landmarks' path has all the words of the footage's, or just those of its folder.
   * Footage of a calibration counts too, as it belongs to the same project and shows no
   * performance.
   */
  boolean mayComeFrom(Path footage) {
    if (landmarks.isEmpty() || !FileSearch.isIn(footage, input)) {
      return false;
    }
    List<String> words = words(withoutExtension(footage));
    return landmarks.contains(words(footage.resolveSibling("")))
        || words.stream().anyMatch(word -> word.startsWith("calib"))
        || words.stream()
            .map(word -> byWord.getOrDefault(word, List.of()))
            .min(Comparator.comparingInt(List::size))
            .map(candidates -> candidates.stream().anyMatch(each -> isSubsequence(words, each)))
            .orElse(true);
  }

  private static Path withoutExtension(Path file) {
    return file.resolveSibling(
        InputFiles.name(file).replaceFirst("(?i)(?<=.)\\.\\w+(\\.gz)?$", ""));
  }

  private List<String> words(Path path) {
    String below = FileSearch.absolute(input).relativize(FileSearch.absolute(path)).toString();
    return WORD.matcher(Names.normalized(below).toLowerCase(Locale.ROOT))
        .results()
        .map(MatchResult::group)
        .filter(word -> !KIND.matcher(word).matches())
        .toList();
  }

  private static boolean isSubsequence(List<String> part, List<String> whole) {
    int matched = 0;
    for (String word : whole) {
      matched += matched < part.size() && word.equals(part.get(matched)) ? 1 : 0;
    }
    return matched == part.size();
  }
}

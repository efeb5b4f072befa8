package org.bonestream.input;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.bonestream.common.text.Names;
import org.bonestream.input.raw.EmbeddedNames;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.video.VideoFormats;
import org.jspecify.annotations.Nullable;

/**
 * Names the performers of files that name none, after each file's path below the common folder of
 * all inputs.
 */
final class PerformerNames {

  private static final Pattern EXTENSION =
      Pattern.compile(
          "(?i)(?<=.)(\\.(json|jsonl|ndjson|csv|tsv|txt|dat|npy|npz|"
              + String.join("|", VideoFormats.EXTENSIONS)
              + "))?(\\.gz)?$");

  private final @Nullable Path root;
  private final Map<String, Integer> uses = new HashMap<>();
  private final Set<String> assigned = new HashSet<>();

  /**
   * {@code labels} are all the paths that will be named. Two that differ only in their extension
   * keep it in their names.
   */
  PerformerNames(List<Path> inputs, List<Path> labels) {
    Path common = null;
    for (int i = 0; i < inputs.size(); i++) {
      Path input = inputs.get(i).toAbsolutePath().normalize();
      Path folder = Files.isDirectory(input) ? input : input.getParent();
      common = i == 0 ? folder : common;
      while (common != null && folder != null && !folder.startsWith(common)) {
        common = common.getParent();
      }
    }
    root = common;
    labels.forEach(label -> uses.merge(lowerCase(baseName(label)), 1, Integer::sum));
  }

  /** Returns a new name. No two calls give names that are equal or differ only in case. */
  String performer(Path label) {
    String baseName = baseName(label);
    String name = uses.getOrDefault(lowerCase(baseName), 0) > 1 ? relative(label) : baseName;
    name =
        name.length() > EmbeddedNames.MAX_LENGTH
            ? name.substring(name.offsetByCodePoints(name.length(), -EmbeddedNames.MAX_LENGTH / 2))
            : name;
    String unique = name;
    for (int number = 2; !assigned.add(lowerCase(unique)); number++) {
      unique = name + "-" + number;
    }
    return unique;
  }

  private String baseName(Path label) {
    return Files.isDirectory(label) ? relative(label) : withoutExtension(relative(label));
  }

  private String relative(Path label) {
    Path path = label.toAbsolutePath().normalize();
    if (root == null || !path.startsWith(root) || path.equals(root)) {
      return path.getFileName() == null ? "recording" : Names.normalized(InputFiles.name(path));
    }
    List<String> parts = new ArrayList<>();
    root.relativize(path).forEach(part -> parts.add(part.toString()));
    return Names.normalized(String.join("/", parts));
  }

  static String withoutExtension(String name) {
    return EXTENSION.matcher(name).replaceFirst("");
  }

  private static String lowerCase(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}

package org.bonestream.input;

import java.nio.charset.StandardCharsets;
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
import org.jspecify.annotations.Nullable;

/** Names for performers whose files give none: their places in the tree of all inputs. */
public final class PerformerNames {
  /** Leaves room for a person's suffix within a message's limit. */
  private static final int LONGEST = 400;

  private static final Pattern EXTENSION =
      Pattern.compile("(?i)(?<=.)(\\.(json|jsonl|ndjson|csv|tsv|txt|dat|npy|npz))?(\\.gz)?$");
  private static final Pattern VIDEO =
      Pattern.compile("(?is).*[/\\\\]|\\.(mp4|mov|avi|mkv|webm|gif)$");

  private final @Nullable Path root;
  private final Map<String, Integer> uses = new HashMap<>();
  private final Set<String> given = new HashSet<>();

  /** {@code labels} are all that will be named; where two differ only in their ending, it stays. */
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
    labels.forEach(label -> uses.merge(folded(plain(label)), 1, Integer::sum));
  }

  /** No two calls give names that differ only in case. */
  public String performer(Path label) {
    String plain = plain(label);
    String name = uses.getOrDefault(folded(plain), 0) > 1 ? relative(label) : plain;
    name =
        name.length() > LONGEST
            ? name.substring(name.offsetByCodePoints(name.length(), -LONGEST / 2))
            : name;
    String free = name;
    for (int number = 2; !given.add(folded(free)); number++) {
      free = name + "-" + number;
    }
    return free;
  }

  private String plain(Path label) {
    return Files.isDirectory(label) ? relative(label) : withoutExtension(relative(label));
  }

  private String relative(Path label) {
    Path path = label.toAbsolutePath().normalize();
    if (root == null || !path.startsWith(root) || path.equals(root)) {
      return path.getFileName() == null ? "recording" : FileKind.name(path);
    }
    List<String> parts = new ArrayList<>();
    root.relativize(path).forEach(part -> parts.add(part.toString()));
    return String.join("/", parts);
  }

  static String withoutExtension(String name) {
    return EXTENSION.matcher(name).replaceFirst("");
  }

  /** A take's name from a cell that may hold a video's path. */
  public static String ofClip(String text) {
    return text.isEmpty() ? text : VIDEO.matcher(shortened(text)).replaceAll("");
  }

  /** A name from inside a file, as valid Unicode within the limit. */
  public static String shortened(String name) {
    String start = name.length() > LONGEST ? name.substring(0, LONGEST) : name;
    return start.isEmpty()
        ? start
        : new String(start.getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8);
  }

  private static String folded(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}

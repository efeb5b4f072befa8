package org.bonestream.settings;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;

/** Reads a job file's YAML. */
final class JobFile {
  private static final int MAX_BYTES = 1 << 20;

  /** Files that the job reads. They are looked for beside the job file first. */
  private static final List<List<String>> FILE_KEYS =
      List.of(
          List.of("fusion", "calibration"),
          List.of("export", "rig"),
          List.of("export", "rig_map"),
          List.of("arkit", "neutral"));

  private JobFile() {}

  static JsonNode read(Path file) {
    if (!Files.exists(file) || Files.isDirectory(file)) {
      throw new BadInputException(file + ": no such job file");
    }
    try {
      JsonNode content = YamlText.parse(TextFiles.read(file, MAX_BYTES), file.toString());
      for (List<String> key : FILE_KEYS) {
        if (content.get(key.get(0)) instanceof ObjectNode section) {
          resolve(section, key.get(1), file);
        }
      }
      return content;
    } catch (IOException | InvalidPathException e) {
      throw new BadInputException(file + ": cannot be read: " + e.getMessage(), e);
    }
  }

  private static void resolve(ObjectNode section, String key, Path jobFile) {
    String name = section.path(key).asText("");
    if (!name.isEmpty() && Files.exists(jobFile.resolveSibling(name))) {
      section.put(key, jobFile.resolveSibling(name).toString());
    }
  }
}

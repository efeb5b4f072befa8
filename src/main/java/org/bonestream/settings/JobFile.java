package org.bonestream.settings;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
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
      JsonNode content =
          YAMLMapper.builder()
              .enable(YAMLParser.Feature.PARSE_BOOLEAN_LIKE_WORDS_AS_STRINGS)
              .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
              .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
              .build()
              .readTree(TextFiles.read(file, MAX_BYTES));
      for (List<String> key : FILE_KEYS) {
        if (content.get(key.get(0)) instanceof ObjectNode section) {
          resolve(section, key.get(1), file);
        }
      }
      return content;
    } catch (JsonProcessingException e) {
      String line = e.getLocation() == null ? "" : ":" + e.getLocation().getLineNr();
      // The parser's indented lines quote the file, which may hold passwords.
      String cause =
          e.getOriginalMessage()
              .lines()
              .filter(text -> !text.isBlank() && !text.startsWith(" "))
              .collect(Collectors.joining(", "));
      throw new BadInputException(file + line + ": broken YAML: " + cause, e);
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

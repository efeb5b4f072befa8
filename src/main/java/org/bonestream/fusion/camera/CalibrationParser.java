package org.bonestream.fusion.camera;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;

/** Parses a calibration file's text as JSON, TOML or OpenCV's YAML, whichever it looks like. */
final class CalibrationParser {
  private static final int MAX_BYTES = 2 << 20;
  private static final Pattern YAML_START = Pattern.compile("^(%YAML|names *:)", Pattern.MULTILINE);

  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();

  private CalibrationParser() {}

  /**
   * Reads a file into a tree.
   *
   * @throws BadInputException if the file is missing, too large, unreadable or malformed
   */
  static JsonNode parse(Path file) {
    if (!Files.exists(file)) {
      throw new BadInputException(file + ": no such calibration file");
    }
    try {
      String text = TextFiles.read(file, MAX_BYTES).replaceAll("\r\n?", "\n");
      if (text.stripLeading().startsWith("{")) {
        return JSON.readTree(text);
      }
      return YAML_START.matcher(text).find()
          ? new YAMLMapper().readTree(withoutOpenCvExtensions(text))
          : new TomlMapper().readTree(text);
    } catch (JsonProcessingException e) {
      JsonLocation location = e.getLocation();
      throw new BadInputException(
          file
              + (location == null || location.getLineNr() < 1
                  ? ""
                  : ": line " + location.getLineNr())
              + ": is no calibration in JSON, TOML or OpenCV's YAML: "
              + String.valueOf(e.getOriginalMessage()).lines().findFirst().orElse(""),
          e);
    } catch (IOException e) {
      throw new BadInputException(file + ": cannot be read: " + e.getMessage(), e);
    }
  }

  /**
   * Removes what OpenCV's {@code FileStorage} writes and YAML forbids. Line numbers do not change.
   */
  private static String withoutOpenCvExtensions(String text) {
    return text.replaceFirst("(?m)^%YAML[: ]1\\.\\d", "")
        .replace("!!opencv-matrix", "")
        .replace("\t", "  ");
  }
}

package org.bonestream.fusion.camera;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;

/**
 * One tool's way to arrange a calibration. To support another, implement this and add it to {@code
 * FORMATS} in {@link CalibrationFiles}.
 */
interface CalibrationFormat {
  /** Whether a parsed file has this format. Only its content decides, never its name. */
  boolean recognizes(JsonNode root);

  /**
   * An object that maps each camera's key to a table with the fields of {@link CalibrationEntry}.
   * The caller validates the tables, and skips entries that are no camera.
   *
   * @param file where {@code root} was read from, for messages and for finding files beside it
   */
  JsonNode cameraTables(Path file, JsonNode root);
}

package org.bonestream.fusion.camera;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;

interface CalibrationFormat {
  boolean recognizes(JsonNode root);

  JsonNode cameraTables(Path file, JsonNode root);
}

package org.bonestream.export;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.testing.ExternalTools;

/** Khronos's glTF validator. */
public final class GltfValidator {
  /** Each issue is its code and its JSON pointer. */
  public record Report(List<String> errors, List<String> warnings) {}

  private GltfValidator() {}

  public static List<Report> check(List<Path> files) throws IOException, InterruptedException {
    ExternalTools.nodeModule("gltf-validator");
    String json =
        ExternalTools.run(
            Stream.concat(Stream.of("node", "src/test/node/validate.js"), files.stream())
                .toArray());
    return List.of(new ObjectMapper().readValue(json, Report[].class));
  }
}

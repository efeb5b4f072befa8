package org.bonestream.export;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.testing.Tools;

/** Khronos's glTF validator. */
public final class Validator {
  /** Each issue is its code and its place in the document. */
  public record Report(List<String> errors, List<String> warnings) {}

  private Validator() {}

  public static List<Report> check(List<Path> files) throws IOException, InterruptedException {
    Tools.nodeModule("gltf-validator");
    String json =
        Tools.run(
            Stream.concat(Stream.of("node", "src/test/node/validate.js"), files.stream())
                .toArray());
    return List.of(new ObjectMapper().readValue(json, Report[].class));
  }
}

package org.bonestream.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;

/** The benchmark's own scorer, which shares no code with the product. */
public final class Scores {
  private Scores() {}

  /**
   * Its JSON for the clips under {@code out}; {@code benchmark} is a folder of the reference data.
   */
  public static JsonNode of(String benchmark, Path out, String format)
      throws IOException, InterruptedException {
    return new ObjectMapper()
        .readTree(
            ExternalTools.run(
                ExternalTools.program("python3"),
                ReferenceData.path("tools/score"),
                ReferenceData.path(benchmark),
                out,
                format,
                "--json"));
  }
}

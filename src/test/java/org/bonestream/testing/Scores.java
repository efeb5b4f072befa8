package org.bonestream.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;

/** The benchmark's own scorer, which shares no code with the product. */
public final class Scores {
  private Scores() {}

  /**
   * Runs the scorer on the clips under {@code out}, and returns its JSON. {@code benchmark} is a
   * folder of the reference data, so a test that calls this needs {@link ReferenceData#TAG}.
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

  /** Scores the take of one clip of real video against its markers. */
  public static JsonNode ofJoints(String clip, Path take) throws IOException, InterruptedException {
    return new ObjectMapper()
        .readTree(
            ExternalTools.run(
                ExternalTools.program("python3"),
                ReferenceData.path("tools/score-joints"),
                ReferenceData.path("benchmark-real/" + clip + "/truth.jsonl"),
                take,
                "--json"));
  }
}

package org.bonestream.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Real recordings as messages of any performer and length: the benchmark's, or else the samples.
 */
final class BenchmarkMessages {
  final List<Path> files;

  /** Each message from {@code "image_size"} on, as it was recorded. */
  private final List<List<byte[]>> bodies = new ArrayList<>();

  BenchmarkMessages() throws IOException {

    // Not through ReferenceData, which needs JUnit on the class path.
    String data = System.getenv().getOrDefault("BONESTREAM_REFERENCE_DATA", "");
    try (Stream<Path> folders =
        Files.list(data.isEmpty() ? Path.of("samples") : Path.of(data, "benchmark"))) {
      files =
          folders
              .map(folder -> folder.resolve("cam0.jsonl"))
              .filter(Files::exists)
              .sorted()
              .toList();
    }
    for (Path file : files) {
      bodies.add(
          Files.readAllLines(file).stream()
              .map(line -> line.substring(line.indexOf("\"image_size\"")).getBytes(UTF_8))
              .toList());
    }
  }

  /** A frame of performer {@code p<number>}, whose clip plays forwards and backwards in turn. */
  byte[] message(int performer, int frame, int fps) {
    List<byte[]> clip = bodies.get(performer % bodies.size());
    int place = frame % (2 * clip.size() - 2);
    byte[] body = clip.get(place < clip.size() ? place : 2 * clip.size() - 2 - place);
    byte[] head =
        ("{\"performer\":\"p"
                + performer
                + "\",\"timestamp_us\":"
                + Math.round(frame * 1e6 / fps)
                + ",\"camera\":\"cam0\",")
            .getBytes(UTF_8);
    byte[] message = Arrays.copyOf(head, head.length + body.length);
    System.arraycopy(body, 0, message, head.length, body.length);
    return message;
  }

  /** Writes one file for each performer into the folder. */
  Path write(Path folder, int performers, int frames, int fps) throws IOException {
    Files.createDirectories(folder);
    for (int performer = 0; performer < performers; performer++) {
      try (OutputStream out =
          new BufferedOutputStream(
              Files.newOutputStream(folder.resolve(performer + ".jsonl")), 1 << 16)) {
        for (int frame = 0; frame < frames; frame++) {
          out.write(message(performer, frame, fps));
          out.write('\n');
        }
      }
    }
    return folder;
  }
}

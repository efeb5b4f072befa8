package org.bonestream.testing;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.bonestream.capture.Frame;
import org.bonestream.message.FrameParser;
import org.bonestream.message.FrameWriter;

/** Takes of any length and on any clock, cut from the shipped samples. */
public final class SampleFrames {
  private static final List<Frame> BOXING = sample("boxing/cam0.jsonl");

  private SampleFrames() {}

  public static List<Frame> sample(String file) {
    try {
      return Files.readAllLines(Path.of("samples", file)).stream()
          .map(line -> FrameParser.parse(line.getBytes(StandardCharsets.UTF_8)))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** At 30 fps. */
  public static long us(int frame) {
    return Math.round(frame * 1e6 / 30);
  }

  /** The boxer, played forwards and backwards in turn. */
  public static Frame.Data boxer(int frame) {
    int place = frame % (2 * BOXING.size() - 2);
    return BOXING.get(place < BOXING.size() ? place : 2 * BOXING.size() - 2 - place).data();
  }

  public static List<Frame> take(
      String performer, String camera, String take, long startUs, int frames) {
    return IntStream.range(0, frames)
        .mapToObj(i -> new Frame(performer, camera, take, startUs + us(i), boxer(i)))
        .toList();
  }

  public static List<Frame> take(String performer, long startUs, int frames) {
    return take(performer, "", "", startUs, frames);
  }

  /** Shuffled within blocks of {@code size}. */
  public static <T> List<T> shuffled(List<T> items, int size, long seed) {
    List<T> result = new ArrayList<>(items);
    Random random = new Random(seed);
    for (int from = 0; from < result.size(); from += size) {
      Collections.shuffle(result.subList(from, Math.min(result.size(), from + size)), random);
    }
    return result;
  }

  /** One of each in turn. */
  public static <T> List<T> interleaved(List<List<T>> streams) {
    List<T> result = new ArrayList<>();
    for (int i = 0; i < streams.stream().mapToInt(List::size).max().orElse(0); i++) {
      for (List<T> stream : streams) {
        if (i < stream.size()) {
          result.add(stream.get(i));
        }
      }
    }
    return result;
  }

  public static Path write(Path file, Iterable<Frame> frames) throws IOException {
    Files.createDirectories(file.getParent());
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
      for (Frame frame : frames) {
        out.write(FrameWriter.write(frame));
        out.write('\n');
      }
    }
    return file;
  }
}

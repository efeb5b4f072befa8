package org.bonestream.job.archive;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.flink.core.fs.Path;
import org.bonestream.math.Vectors;

/**
 * Rotation channels of an animation file, sampled at a bounded number of frames. They tell whether
 * two files of one format show the same recording, although other settings or another release
 * solved it.
 *
 * @param frames how many the file has
 * @param rows the channels of every so many frames
 */
record MotionSamples(int frames, double durationS, List<float[]> rows) {
  /** The suffixes of the formats that can be read. */
  static final List<String> SUFFIXES = List.of(".jsonl", ".bvh", ".vrma", ".glb");

  private static final int MAX_ROWS = 2000;
  private static final int MIN_ROWS = 10;

  /**
   * Two releases' solvers reach 0.76 or more on the samples, as each guesses the twists in its own
   * way. A repeat that is a quarter of a second off stays under 0.6, and other motion is near 0.
   */
  private static final double MIN_CORRELATION = 0.7;

  /** A blur makes a repeat look more alike, so more is asked then. */
  private static final double MIN_BLURRED_CORRELATION = 0.9;

  /** The radii, in rows, of the blurs that stand for other smoothing. */
  private static final List<Integer> BLUR_RADII = List.of(1, 2, 4, 8, 16, 32);

  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * Keeps every row, then every second, every fourth and so on, so that files of one length keep
   * the same ones.
   */
  private static final class RowSampler {
    final List<float[]> rows = new ArrayList<>();
    int frames;
    int stride = 1;

    void add(Supplier<float[]> row) {
      if (frames++ % stride == 0) {
        rows.add(row.get());
      }
      if (rows.size() == MAX_ROWS) {
        for (int i = 0; i < MAX_ROWS / 2; i++) {
          rows.set(i, rows.get(2 * i));
        }
        rows.subList(MAX_ROWS / 2, MAX_ROWS).clear();
        stride *= 2;
      }
    }
  }

  /** Empty if the file is not as the product writes it, since it may be anybody's. */
  static Optional<MotionSamples> read(Storage storage, Path file, String suffix)
      throws IOException {
    try (InputStream in = new BufferedInputStream(storage.open(file))) {
      return Optional.of(
          switch (suffix) {
            case ".jsonl" ->
                readPoses(new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8)));
            case ".bvh" ->
                readBvh(new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8)));
            default -> readGlb(new DataInputStream(in));
          });
    } catch (JacksonException | EOFException | RuntimeException foreign) {
      return Optional.empty();
    }
  }

  private static MotionSamples readPoses(BufferedReader lines) throws IOException {
    RowSampler sampler = new RowSampler();
    LongSummaryStatistics times = new LongSummaryStatistics();
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      JsonNode pose = JSON.readTree(line);
      times.accept(pose.required("timestamp_us").asLong());
      sampler.add(
          () ->
              floats(
                  pose.required("rotations")
                      .valueStream()
                      .flatMap(JsonNode::valueStream)
                      .mapToDouble(JsonNode::asDouble)));
    }
    return new MotionSamples(
        sampler.frames, (double) (times.getMax() - times.getMin()) / 1e6, sampler.rows);
  }

  private static MotionSamples readBvh(BufferedReader lines) throws IOException {
    RowSampler sampler = new RowSampler();
    double frameSeconds = 0;
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      String values = line;
      if (frameSeconds > 0) {
        // The first three channels are the root's position.
        sampler.add(
            () ->
                floats(
                    Arrays.stream(values.strip().split(" +"))
                        .skip(3)
                        .mapToDouble(Double::parseDouble)));
      } else if (line.startsWith("Frame Time:")) {
        frameSeconds = Double.parseDouble(line.substring(line.indexOf(':') + 1));
      }
    }
    return new MotionSamples(sampler.frames, (sampler.frames - 1) * frameSeconds, sampler.rows);
  }

  /**
   * The take is the last animation, and the product stores its tracks in their order, as floats.
   */
  private static MotionSamples readGlb(DataInputStream in) throws IOException {
    in.skipNBytes(12);
    int jsonBytes = Integer.reverseBytes(in.readInt());
    in.skipNBytes(4);
    JsonNode gltf = JSON.readTree(in.readNBytes(jsonBytes));
    in.skipNBytes(8);
    JsonNode samplers =
        gltf.required("animations")
            .required(gltf.required("animations").size() - 1)
            .required("samplers");
    JsonNode times =
        gltf.required("accessors").required(samplers.required(0).required("input").asInt());
    int frames = times.required("count").asInt();
    List<RowSampler> tracks = new ArrayList<>();
    long position = 0;
    for (JsonNode sampler : samplers) {
      JsonNode values = gltf.required("accessors").required(sampler.required("output").asInt());
      long start =
          gltf.required("bufferViews")
                  .required(values.required("bufferView").asInt())
                  .path("byteOffset")
                  .asLong()
              + values.path("byteOffset").asLong();
      if (values.path("type").asText().equals("VEC4") && start >= position) {
        in.skipNBytes(start - position);
        tracks.add(readQuaternions(in, frames));
        position = start + 16L * frames;
      }
    }
    List<float[]> rows = new ArrayList<>();
    for (int row = 0; row < tracks.get(0).rows.size(); row++) {
      rows.add(new float[4 * tracks.size()]);
      for (int track = 0; track < tracks.size(); track++) {
        System.arraycopy(tracks.get(track).rows.get(row), 0, rows.get(row), 4 * track, 4);
      }
    }
    return new MotionSamples(frames, times.required("max").required(0).asDouble(), rows);
  }

  private static RowSampler readQuaternions(DataInputStream in, int frames) throws IOException {
    RowSampler sampler = new RowSampler();
    for (int frame = 0; frame < frames; frame++) {
      float[] quaternion = new float[4];
      for (int i = 0; i < 4; i++) {
        quaternion[i] = Float.intBitsToFloat(Integer.reverseBytes(in.readInt()));
      }
      sampler.add(() -> quaternion);
    }
    return sampler;
  }

  private static float[] floats(DoubleStream numbers) {
    double[] values = numbers.toArray();
    float[] floats = new float[values.length];
    for (int i = 0; i < floats.length; i++) {
      floats[i] = (float) values[i];
    }
    return floats;
  }

  /** Whether they have the same length, to within half a frame. */
  boolean lastsAsLongAs(double seconds) {
    return Math.abs(durationS - seconds) <= 1e-3 + durationS / Math.max(1, frames - 1) / 2;
  }

  /** Either may have been smoothed more than the other. */
  boolean isSameMotionAs(MotionSamples other) {
    if (frames != other.frames
        || rows.size() < MIN_ROWS
        || Stream.concat(rows.stream(), other.rows.stream())
            .anyMatch(row -> row.length != rows.get(0).length)) {
      return false;
    }
    return correlation(other) >= MIN_CORRELATION
        || BLUR_RADII.stream()
            .anyMatch(
                radius ->
                    blurred(radius).correlation(other) >= MIN_BLURRED_CORRELATION
                        || other.blurred(radius).correlation(this) >= MIN_BLURRED_CORRELATION);
  }

  /** Through a triangular window. */
  private MotionSamples blurred(int radius) {
    List<float[]> blurred = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      float[] mean = new float[rows.get(row).length];
      float total = 0;
      for (int near = Math.max(0, row - radius);
          near <= Math.min(rows.size() - 1, row + radius);
          near++) {
        int weight = radius + 1 - Math.abs(near - row);
        total += weight;
        mean = Vectors.lerp(mean, rows.get(near), weight / total);
      }
      blurred.add(mean);
    }
    return new MotionSamples(frames, durationS, blurred);
  }

  /**
   * Pearson's correlation over time, pooled over the channels so that those that move most count
   * most. It is NaN if nothing moves.
   */
  private double correlation(MotionSamples other) {
    int channels = rows.get(0).length;

    double covariance = 0;
    double ownVariance = 0;
    double otherVariance = 0;
    for (int channel = 0; channel < channels; channel++) {
      double ownMean = mean(channel);
      double otherMean = other.mean(channel);
      for (int row = 0; row < rows.size(); row++) {
        double own = rows.get(row)[channel] - ownMean;
        double theirs = other.rows.get(row)[channel] - otherMean;
        covariance += own * theirs;
        ownVariance += own * own;
        otherVariance += theirs * theirs;
      }
    }
    return covariance / Math.sqrt(ownVariance * otherVariance);
  }

  private double mean(int channel) {
    return rows.stream().mapToDouble(row -> row[channel]).average().orElseThrow();
  }
}

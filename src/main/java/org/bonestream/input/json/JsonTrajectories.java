package org.bonestream.input.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.bonestream.capture.Landmark;
import org.bonestream.common.BadInputException;
import org.bonestream.input.raw.PointNames;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;

/**
 * Reads a document that has one trajectory for each point: {@code {"nose": [[x, y, z], ...], ...}}.
 * No frame is complete before the document ends, so its numbers are held in memory.
 */
final class JsonTrajectories {
  /** The limit allows an hour of 33 points at 60 fps, with room to spare. */
  private static final int MAX_POINTS = 8_000_000;

  private static final int MIN_TRAJECTORIES = 8;

  private final Map<String, float[]> byName = new LinkedHashMap<>();
  private int points;

  /** Reads the list at the parser's current token. */
  void read(String name, JsonParser json, JsonPoints reader) throws IOException {
    float[] values = new float[RawPoints.STRIDE];
    int size = 0;
    while (json.nextToken() != JsonToken.END_ARRAY) {
      if (++points > MAX_POINTS) {
        throw new BadInputException(
            "over the limit of " + MAX_POINTS + " points that are not sorted by frame");
      }
      values = size == values.length ? Arrays.copyOf(values, 2 * size) : values;
      System.arraycopy(reader.point(JsonTree.read(json)), 0, values, size, RawPoints.STRIDE);
      size += RawPoints.STRIDE;
    }
    byName.put(name, Arrays.copyOf(values, size));
  }

  /** Emits the frames, if there were enough trajectories for a body. */
  void finish(String list, String location, Consumer<RawFrame> out) {
    if (byName.size() < MIN_TRAJECTORIES) {
      return;
    }
    int[] landmarks = PointNames.landmarks(List.copyOf(byName.keySet()));
    List<float[]> trajectories = List.copyOf(byName.values());
    int longest = trajectories.stream().mapToInt(trajectory -> trajectory.length).max().orElse(0);
    for (int at = 0; at < longest; at += RawPoints.STRIDE) {
      float[] values = RawPoints.missing(Landmark.COUNT);
      for (int i = 0; i < landmarks.length; i++) {
        if (landmarks[i] >= 0 && at < trajectories.get(i).length) {
          System.arraycopy(
              trajectories.get(i), at, values, landmarks[i] * RawPoints.STRIDE, RawPoints.STRIDE);
        }
      }
      RawPoints framePoints = new RawPoints(list, RawPoints.Indexing.NAMED, values);
      RawFrame frame = new RawFrame(location);
      if (IntStream.range(0, Landmark.COUNT).anyMatch(framePoints::has)) {
        frame.addPerson(new RawFrame.RawPerson("", List.of(framePoints)));
      }
      out.accept(frame);
    }
  }
}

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
 * A document that is sorted by point: {@code {"nose": [[x, y, z], ...], ...}}. No frame is whole
 * before its end, so its numbers wait in memory.
 */
final class JsonTrajectories {
  /** An hour of 33 points at 60 fps, with room to spare. */
  private static final int MOST_POINTS = 8_000_000;

  private static final int FEWEST_POINTS = 8;

  private final Map<String, float[]> byName = new LinkedHashMap<>();
  private int points;

  /** Reads the list at the parser's current token. */
  void read(String name, JsonParser json, JsonPoints reader) throws IOException {
    float[] values = new float[RawPoints.STRIDE];
    int size = 0;
    while (json.nextToken() != JsonToken.END_ARRAY) {
      if (++points > MOST_POINTS) {
        throw new BadInputException(
            "over the limit of " + MOST_POINTS + " points that are not sorted by frame");
      }
      values = size == values.length ? Arrays.copyOf(values, 2 * size) : values;
      System.arraycopy(reader.point(JsonTree.read(json)), 0, values, size, RawPoints.STRIDE);
      size += RawPoints.STRIDE;
    }
    byName.put(name, Arrays.copyOf(values, size));
  }

  /** Hands over the frames, if these were a body's points. */
  void finish(String list, String place, Consumer<RawFrame> out) {
    if (byName.size() < FEWEST_POINTS) {
      return;
    }
    int[] landmarks = PointNames.landmarks(List.copyOf(byName.keySet()));
    List<float[]> paths = List.copyOf(byName.values());
    int longest = paths.stream().mapToInt(path -> path.length).max().orElse(0);
    for (int at = 0; at < longest; at += RawPoints.STRIDE) {
      float[] values = RawPoints.missing(Landmark.COUNT);
      for (int i = 0; i < landmarks.length; i++) {
        if (landmarks[i] >= 0 && at < paths.get(i).length) {
          System.arraycopy(
              paths.get(i), at, values, landmarks[i] * RawPoints.STRIDE, RawPoints.STRIDE);
        }
      }
      RawPoints frame = new RawPoints(list, RawPoints.Indexing.NAMED, values);
      RawFrame shot = new RawFrame(place);
      if (IntStream.range(0, Landmark.COUNT).anyMatch(frame::has)) {
        shot.people.add(new RawFrame.RawPerson("", List.of(frame)));
      }
      out.accept(shot);
    }
  }
}

package org.bonestream.input.infer;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.bonestream.capture.ImageSize;
import org.bonestream.input.RecordingSink;
import org.bonestream.input.raw.NameWords;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/** Tells the tracks that are people from passing false detections, and names the people. */
final class TrackSelection {
  /** A track that is seen for less time is a false detection, unless the whole take is as short. */
  private static final double SHORTEST_S = 0.7;

  /** So is one with fewer points on average, or with less confidence in them. */
  private static final double FEWEST_POINTS = 6;

  private static final double LEAST_CONFIDENCE = 0.3;

  private static final double SMALLEST_PICTURE = 16;

  /** A piece of one person's performance; {@code suffix} is empty for someone alone. */
  record SelectedTrack(String suffix, int rank, long lastUs) {}

  private final double stepS;
  private final Map<String, List<PersonTrack>> byTake = new LinkedHashMap<>();
  private final Map<Integer, SelectedTrack> parts = new HashMap<>();
  private int dropped;
  private int mostPeople;
  private long droppedFrames;
  private long allFrames;
  private final Vector3d reach = new Vector3d();

  /** {@code stepS} is the time from one frame to the next. */
  TrackSelection(double stepS) {
    this.stepS = stepS;
  }

  void add(PersonTrack track) {
    List<PersonTrack> tracks = byTake.computeIfAbsent(track.take, unused -> new ArrayList<>());
    tracks.add(track);
    allFrames += track.frames;
    // Of the many short tracks of a long take, only the best could ever be kept.
    if (tracks.size() > 1 && tracks.size() % 1024 == 0) {
      dropFalse(tracks);
    }
  }

  /** Call once, after the last track. */
  void choose() {
    for (List<PersonTrack> tracks : byTake.values()) {
      dropFalse(tracks);
      boolean alone = !overlap(tracks);
      long lastUs = tracks.stream().mapToLong(track -> track.lastUs).max().orElse(0);
      tracks.sort(Comparator.comparingDouble(track -> -track.prominence));
      for (int rank = 0; rank < tracks.size(); rank++) {
        PersonTrack track = tracks.get(rank);
        reach.max(track.reach);
        String suffix = "person" + (track.name.isEmpty() ? rank + 1 : track.name);
        parts.put(
            track.number,
            alone
                ? new SelectedTrack("", 0, lastUs)
                : new SelectedTrack(suffix, rank, track.lastUs));
      }
      mostPeople = Math.max(mostPeople, alone ? 1 : tracks.size());
    }
  }

  /** The share of all detections that were taken for false. */
  double droppedShare() {
    return (double) droppedFrames / (double) allFrames;
  }

  /** The one picture that several people are in, where they are in pixels; else null. */
  @Nullable ImageSize sharedPicture() {
    return mostPeople > 1 && reach.x > SMALLEST_PICTURE
        ? ImageSize.holding(reach.x, reach.y)
        : null;
  }

  void describe(RecordingSink sink) {
    if (mostPeople > 1) {
      sink.note(mostPeople + " people, tracked apart");
    }
    if (dropped > 0) {
      sink.note(NameWords.count(dropped, "passing or faint detection") + " left out");
    }
  }

  /** Null for a false detection. */
  @Nullable SelectedTrack part(PersonTrack track) {
    return parts.get(track.number);
  }

  private void dropFalse(List<PersonTrack> tracks) {
    PersonTrack best = Collections.max(tracks, Comparator.comparingDouble(track -> track.weight));
    double fewestFrames = Math.min(SHORTEST_S / stepS, best.frames / 2.0);
    int before = tracks.size();
    droppedFrames += tracks.stream().mapToLong(track -> track.frames).sum();
    tracks.removeIf(
        track ->
            track.number != best.number
                && (track.frames < fewestFrames
                    || track.points < FEWEST_POINTS * track.frames
                    || track.weight < LEAST_CONFIDENCE * track.points));
    dropped += before - tracks.size();
    droppedFrames -= tracks.stream().mapToLong(track -> track.frames).sum();
  }

  /** People who are never in view together are one who left and came back. */
  private static boolean overlap(List<PersonTrack> tracks) {
    tracks.sort(Comparator.comparingInt(track -> track.number));
    return IntStream.range(1, tracks.size())
        .anyMatch(
            i ->
                tracks.get(i).firstUs <= tracks.get(i - 1).lastUs
                    || !tracks.get(i).name.equals(tracks.get(i - 1).name));
  }
}

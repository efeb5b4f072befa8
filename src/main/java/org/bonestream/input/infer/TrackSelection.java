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
import org.bonestream.common.text.Names;
import org.bonestream.input.RecordingSink;
import org.bonestream.input.raw.MessageText;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * Separates the tracks that are people from false detections, and names the people. The thresholds
 * are our own heuristics.
 */
final class TrackSelection {
  /**
   * A track that lasts fewer seconds is a false detection, unless it lasts at least half as long as
   * the take's best track.
   */
  private static final double MIN_DURATION_S = 0.7;

  /** A track with fewer points in its average frame is a false detection. */
  private static final double MIN_MEAN_POINTS = 6;

  /** A track whose points have a lower mean confidence is a false detection. */
  private static final double MIN_MEAN_CONFIDENCE = 0.3;

  /** Coordinates that never pass this are not pixels. */
  private static final double MIN_IMAGE_SIDE_PX = 16;

  /**
   * A track that was kept.
   *
   * @param suffix what is appended to the performer's name; empty for a person who is alone
   * @param rank 0 for the most prominent person
   * @param lastUs the time of the person's last frame
   */
  record SelectedTrack(String suffix, int rank, long lastUs) {}

  private final double frameIntervalS;
  private final Map<String, List<PersonTrack>> byTake = new LinkedHashMap<>();
  private final Map<Integer, SelectedTrack> selected = new HashMap<>();
  private int dropped;
  private int maxPeople;
  private long droppedFrames;
  private long allFrames;
  private final Vector3d extent = new Vector3d();

  /** {@code frameIntervalS} is the time from one frame to the next, in seconds. */
  TrackSelection(double frameIntervalS) {
    this.frameIntervalS = frameIntervalS;
  }

  void add(PersonTrack track) {
    List<PersonTrack> tracks = byTake.computeIfAbsent(track.take, unused -> new ArrayList<>());
    tracks.add(track);
    allFrames += track.frames;
    // A long take has many short tracks that can never be kept, so they are dropped early to bound
    // memory.
    if (tracks.size() > 1 && tracks.size() % 1024 == 0) {
      dropFalseDetections(tracks);
    }
  }

  /** Ranks and names the tracks. Call it once, after the last track is added. */
  void select() {
    for (List<PersonTrack> tracks : byTake.values()) {
      dropFalseDetections(tracks);
      boolean alone = !areSeveralPeople(tracks);
      long lastUs = tracks.stream().mapToLong(track -> track.lastUs).max().orElse(0);
      tracks.sort(Comparator.comparingDouble(track -> -track.prominence));
      for (int rank = 0; rank < tracks.size(); rank++) {
        PersonTrack track = tracks.get(rank);
        extent.max(track.extent);
        String suffix =
            "person" + (track.trackId.isEmpty() ? rank + 1 : Names.normalized(track.trackId));
        selected.put(
            track.number,
            alone
                ? new SelectedTrack("", 0, lastUs)
                : new SelectedTrack(suffix, rank, track.lastUs));
      }
      maxPeople = Math.max(maxPeople, alone ? 1 : tracks.size());
    }
  }

  /** The fraction of all detections that were dropped as false. */
  double droppedFraction() {
    return (double) droppedFrames / (double) allFrames;
  }

  /**
   * An image size that contains all people, if there are several and their landmarks are pixels.
   * Otherwise null.
   */
  @Nullable ImageSize sharedImageSize() {
    return maxPeople > 1 && extent.x > MIN_IMAGE_SIDE_PX
        ? ImageSize.containing(extent.x, extent.y)
        : null;
  }

  void describe(RecordingSink sink) {
    if (maxPeople > 1) {
      sink.note(maxPeople + " people, tracked apart");
    }
    if (dropped > 0) {
      sink.note(MessageText.count(dropped, "passing or faint detection") + " left out");
    }
  }

  /** The selection for a track, or null if the track is a false detection. */
  @Nullable SelectedTrack selected(PersonTrack track) {
    return selected.get(track.number);
  }

  private void dropFalseDetections(List<PersonTrack> tracks) {
    PersonTrack best =
        Collections.max(tracks, Comparator.comparingDouble(track -> track.confidenceSum));
    double minFrames = Math.min(MIN_DURATION_S / frameIntervalS, best.frames / 2.0);
    int before = tracks.size();
    droppedFrames += tracks.stream().mapToLong(track -> track.frames).sum();
    tracks.removeIf(
        track ->
            track.number != best.number
                && (track.frames < minFrames
                    || track.pointSum < MIN_MEAN_POINTS * track.frames
                    || track.confidenceSum < MIN_MEAN_CONFIDENCE * track.pointSum));
    dropped += before - tracks.size();
    droppedFrames -= tracks.stream().mapToLong(track -> track.frames).sum();
  }

  /**
   * Whether the tracks belong to several people: two overlap in time, or have different IDs. Other
   * tracks are taken for one person who left and came back.
   */
  private static boolean areSeveralPeople(List<PersonTrack> tracks) {
    tracks.sort(Comparator.comparingInt(track -> track.number));
    return IntStream.range(1, tracks.size())
        .anyMatch(
            i ->
                tracks.get(i).firstUs <= tracks.get(i - 1).lastUs
                    || !tracks.get(i).trackId.equals(tracks.get(i - 1).trackId));
  }
}

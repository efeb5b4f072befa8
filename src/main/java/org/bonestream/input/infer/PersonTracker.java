package org.bonestream.input.infer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.bonestream.input.raw.RawFrame;

/**
 * Tracks people from frame to frame, whatever their order in each frame's list. It is tracking by
 * detection with greedy assignment: the cheapest pair of a track and a detection is matched first.
 */
final class PersonTracker {
  /** A track that is matched by distance ends after this many seconds without a detection. */
  private static final double TRACK_TIMEOUT_S = 2;

  private static final int MAX_OPEN_TRACKS = 2 * RawFrame.MAX_PEOPLE;

  /** How detections are associated with tracks. */
  enum Association {

    /** By the IDs that the file's own tracker gave. */
    TRACK_ID,
    /**
     * By their index in the frame's list, for a person who is alone or for landmarks that have no
     * position.
     */
    LIST_INDEX,
    /** By the distance between their points. */
    DISTANCE
  }

  private record Assignment(double cost, PersonTrack track, int detection) {}

  private final Association association;
  private final Consumer<PersonTrack> onEnd;
  private final List<PersonTrack> open = new ArrayList<>();
  private int nextNumber;

  PersonTracker(Association association, Consumer<PersonTrack> onEnd) {
    this.association = association;
    this.onEnd = onEnd;
  }

  /** Advances by one frame, and returns the track of each detection. */
  PersonTrack[] update(List<Detection> detections, String take, long timestampUs) {
    for (Iterator<PersonTrack> tracks = open.iterator(); tracks.hasNext(); ) {
      PersonTrack track = tracks.next();
      boolean timedOut =
          association == Association.DISTANCE && track.secondsSince(timestampUs) > TRACK_TIMEOUT_S;
      boolean overLimit = open.size() > MAX_OPEN_TRACKS && track.secondsSince(timestampUs) > 0;
      if (timedOut || overLimit || !track.take.equals(take)) {
        tracks.remove();
        onEnd.accept(track);
      }
    }
    PersonTrack[] tracks = new PersonTrack[detections.size()];
    Set<Integer> continued = new HashSet<>();
    for (Assignment pair : pairs(detections, timestampUs)) {
      if (tracks[pair.detection()] == null && continued.add(pair.track().number)) {
        tracks[pair.detection()] = pair.track();
      }
    }
    for (int i = 0; i < tracks.length; i++) {
      if (tracks[i] == null) {
        tracks[i] = new PersonTrack(nextNumber++, take, timestampUs, detections.get(i));
        open.add(tracks[i]);
      }
      tracks[i].add(detections.get(i), timestampUs);
    }
    return tracks;
  }

  void finish() {
    open.forEach(onEnd);
    open.clear();
  }

  /** The possible pairs of a track and a detection, the cheapest first. */
  private List<Assignment> pairs(List<Detection> detections, long timestampUs) {
    List<Assignment> pairs = new ArrayList<>();
    for (int t = 0; t < open.size(); t++) {
      PersonTrack track = open.get(t);
      for (int d = 0; d < detections.size(); d++) {
        double cost =
            switch (association) {
              case LIST_INDEX -> t == d ? 0 : Double.POSITIVE_INFINITY;
              case TRACK_ID ->
                  track.trackId.equals(detections.get(d).trackId) ? 0 : Double.POSITIVE_INFINITY;
              case DISTANCE -> track.cost(detections.get(d), timestampUs);
            };
        if (Double.isFinite(cost)) {
          pairs.add(new Assignment(cost, track, d));
        }
      }
    }
    pairs.sort(Comparator.comparingDouble(Assignment::cost));
    return pairs;
  }
}

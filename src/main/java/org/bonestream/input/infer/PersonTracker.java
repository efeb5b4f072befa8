package org.bonestream.input.infer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.bonestream.input.raw.RawFrame;

/** Follows people from frame to frame, whatever their order in each frame's list. */
final class PersonTracker {
  /** Someone unseen for longer has left. */
  private static final double MEMORY_S = 2;

  private static final int MOST_OPEN = 2 * RawFrame.MOST_PEOPLE;

  /** What tells that two detections are one person. */
  enum Rule {

    /** The names that the file's own tracker gave. */
    NAME,
    /** Their place in the list: nobody else is there, or they have no place in space. */
    LIST,
    /** How near their points are. */
    NEARNESS
  }

  private record Assignment(double cost, PersonTrack track, int detection) {}

  private final Rule rule;
  private final Consumer<PersonTrack> ended;
  private final List<PersonTrack> open = new ArrayList<>();
  private int started;

  PersonTracker(Rule rule, Consumer<PersonTrack> ended) {
    this.rule = rule;
    this.ended = ended;
  }

  /** The track of each detection. */
  PersonTrack[] follow(List<Detection> seen, String take, long timestampUs) {
    for (Iterator<PersonTrack> tracks = open.iterator(); tracks.hasNext(); ) {
      PersonTrack track = tracks.next();
      boolean gone = rule == Rule.NEARNESS && track.secondsSince(timestampUs) > MEMORY_S;
      boolean crowded = open.size() > MOST_OPEN && track.secondsSince(timestampUs) > 0;
      if (gone || crowded || !track.take.equals(take)) {
        tracks.remove();
        ended.accept(track);
      }
    }
    PersonTrack[] tracks = new PersonTrack[seen.size()];
    Set<Integer> continued = new HashSet<>();
    for (Assignment pair : pairs(seen, timestampUs)) {
      if (tracks[pair.detection()] == null && continued.add(pair.track().number)) {
        tracks[pair.detection()] = pair.track();
      }
    }
    for (int i = 0; i < tracks.length; i++) {
      if (tracks[i] == null) {
        tracks[i] = new PersonTrack(started++, take, timestampUs, seen.get(i));
        open.add(tracks[i]);
      }
      tracks[i].add(seen.get(i), timestampUs);
    }
    return tracks;
  }

  void finish() {
    open.forEach(ended);
    open.clear();
  }

  /** The possible pairs, the best first. */
  private List<Assignment> pairs(List<Detection> seen, long timestampUs) {
    List<Assignment> pairs = new ArrayList<>();
    for (int t = 0; t < open.size(); t++) {
      PersonTrack track = open.get(t);
      for (int d = 0; d < seen.size(); d++) {
        double cost =
            switch (rule) {
              case LIST -> t == d ? 0 : Double.POSITIVE_INFINITY;
              case NAME -> track.name.equals(seen.get(d).track) ? 0 : Double.POSITIVE_INFINITY;
              case NEARNESS -> track.cost(seen.get(d), timestampUs);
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

package org.bonestream.acquisition;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.bonestream.detect.DetectedFrame;
import org.bonestream.detect.DetectedPose;
import org.jspecify.annotations.Nullable;

/**
 * Picks the performer among the people in one camera's images. It takes the largest person whom it
 * first sees, and keeps to them by greedy nearest-neighbour association. The constants are our own
 * heuristics.
 */
final class PerformerSelector {
  /** A person who is unseen for longer cannot be recognized by their place. */
  private static final long TIMEOUT_US = 2_000_000;

  /** After a longer absence, the user is told that the performer is taken to be back. */
  private static final long BRIEF_ABSENCE_US = 500_000;

  /** Somebody who is in view with the performer for this long is no false detection. */
  private static final long BYSTANDER_US = 700_000;

  /** How far a torso may move between two images, and how that grows with the time between. */
  private static final double GATE_M = 0.45;

  private static final double GATE_GROWTH_M_PER_S = 2;
  private static final double MAX_GATE_M = 1;

  /** MediaPipe's numbers of the shoulders and hips. */
  private static final int[] TORSO = {11, 12, 23, 24};

  /** What the user should know about an image. */
  enum SelectionEvent {
    /** Somebody is taken for the performer after an absence. */
    RETURNED,
    /** Another person is in view, and is left out. */
    BYSTANDER,
    /** A bystander has come so close in the image that the two could be confused. */
    CROSSING
  }

  /** The performer's pose, or null if they are not in view. */
  record PerformerChoice(@Nullable DetectedPose pose, Set<SelectionEvent> events) {}

  /** The middle of a torso in pixels, and the size of its body in the image. */
  private record BodyPlace(double x, double y, double pixelsPerMeter) {
    static BodyPlace of(DetectedPose pose, DetectedFrame frame) {
      double x = 0;
      double y = 0;
      for (int point : TORSO) {
        x += (double) pose.image()[4 * point] * frame.width() / TORSO.length;
        y += (double) pose.image()[4 * point + 1] * frame.height() / TORSO.length;
      }
      return new BodyPlace(
          x, y, spread(pose.image(), frame.width(), frame.height()) / spread(pose.world(), 1, 1));
    }

    /** The standard deviation of the points across the line of sight. */
    private static double spread(float[] points, double width, double height) {
      double variance = 0;
      for (int axis = 0; axis < 2; axis++) {
        double sum = 0;
        double squares = 0;
        for (int at = axis; at < points.length; at += 4) {
          double value = points[at] * (axis == 0 ? width : height);
          sum += value;
          squares += value * value;
        }
        double count = points.length / 4.0;
        variance += squares / count - sum * sum / (count * count);
      }
      return Math.sqrt(Math.max(variance, 1e-12));
    }

    /** Roughly in metres. A change of size counts, since it is a move along the line of sight. */
    double distance(BodyPlace other) {
      return StrictMath.hypot(x - other.x, y - other.y) / pixelsPerMeter
          + Math.abs(StrictMath.log(other.pixelsPerMeter / pixelsPerMeter));
    }
  }

  private static final class KnownPerson {
    DetectedPose pose;
    BodyPlace place;
    long lastUs;

    /** When they were first in view together with the performer. */
    long togetherUs = Long.MAX_VALUE;

    boolean bystander;
    boolean crossing;

    KnownPerson(DetectedPose pose, BodyPlace place, long us) {
      this.pose = pose;
      this.place = place;
      lastUs = us;
    }

    boolean wasWithPerformer() {
      return togetherUs != Long.MAX_VALUE;
    }
  }

  private record CandidatePair(double distance, KnownPerson known, KnownPerson detected) {}

  private final List<KnownPerson> people = new ArrayList<>();
  private @Nullable KnownPerson performer;
  private boolean wasInView;
  private boolean sawOthers;

  /** Whether this camera has shown that there is more than one person around. */
  boolean sawOthers() {
    return sawOthers;
  }

  /** Frames must come in rising time. */
  PerformerChoice select(DetectedFrame frame) {
    long us = frame.timestampUs();
    Set<SelectionEvent> events = EnumSet.noneOf(SelectionEvent.class);
    KnownPerson before = performer;
    long absentUs = before == null || wasInView ? 0 : us - before.lastUs;
    associate(frame);
    List<KnownPerson> inView = people.stream().filter(person -> person.lastUs == us).toList();
    KnownPerson chosen = before != null && before.lastUs == us ? before : successor(inView);
    wasInView = chosen != null;
    if (chosen == null) {
      return new PerformerChoice(null, events);
    }
    if (before != null && (chosen != before || absentUs > BRIEF_ABSENCE_US)) {
      events.add(SelectionEvent.RETURNED);
    }
    if (chosen != before) {
      sawOthers |= chosen.wasWithPerformer();
      people.remove(before);
      performer = chosen;
    }
    for (KnownPerson other : inView) {
      if (other != chosen) {
        watch(other, chosen, events);
      }
    }
    return new PerformerChoice(chosen.pose, events);
  }

  private void associate(DetectedFrame frame) {
    long us = frame.timestampUs();
    people.removeIf(person -> us - person.lastUs > TIMEOUT_US);
    List<KnownPerson> unmatched = new ArrayList<>();
    List<CandidatePair> pairs = new ArrayList<>();
    for (DetectedPose pose : frame.people()) {
      KnownPerson detected = new KnownPerson(pose, BodyPlace.of(pose, frame), us);
      unmatched.add(detected);
      for (KnownPerson known : people) {
        double distance = known.place.distance(detected.place);
        double seconds = (double) (us - known.lastUs) / 1e6;
        if (distance <= Math.min(MAX_GATE_M, GATE_M + GATE_GROWTH_M_PER_S * seconds)) {
          pairs.add(new CandidatePair(distance, known, detected));
        }
      }
    }
    pairs.sort(Comparator.comparingDouble(CandidatePair::distance));
    for (CandidatePair pair : pairs) {
      if (pair.known.lastUs != us && unmatched.remove(pair.detected)) {
        pair.known.pose = pair.detected.pose;
        pair.known.place = pair.detected.place;
        pair.known.lastUs = us;
      }
    }
    people.addAll(unmatched);
  }

  /**
   * Who becomes the performer. It is never a bystander, and where others are around, the performer
   * first gets the time to come back.
   */
  private @Nullable KnownPerson successor(List<KnownPerson> inView) {
    boolean mayReturn = people.contains(performer);
    return inView.stream()
        .filter(
            person -> !person.bystander && !(mayReturn && (sawOthers || person.wasWithPerformer())))
        .max(Comparator.comparingDouble(person -> person.place.pixelsPerMeter))
        .orElse(null);
  }

  private void watch(KnownPerson other, KnownPerson chosen, Set<SelectionEvent> events) {
    other.togetherUs = Math.min(other.togetherUs, other.lastUs);
    if (!other.bystander && other.lastUs - other.togetherUs >= BYSTANDER_US) {
      other.bystander = true;
      sawOthers = true;
      events.add(SelectionEvent.BYSTANDER);
    }
    // They must part well before a second crossing is reported.
    boolean close =
        other.bystander
            && chosen.place.distance(other.place) < (other.crossing ? MAX_GATE_M : GATE_M);
    if (close && !other.crossing) {
      events.add(SelectionEvent.CROSSING);
    }
    other.crossing = close;
  }
}

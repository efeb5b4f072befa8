package org.bonestream.detect;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * Holds frames back until each track in them is confirmed as a person or has ended, and leaves out
 * the tracks that were never confirmed. The landmark model's presence output cannot do this: it is
 * as high for a logo as for somebody who lies on the floor.
 */
final class TrackConfirmation {
  /** The evidence that one track is a person: a cumulative sum of its scores (Page, 1954). */
  static final class TrackEvidence {
    /**
     * Of 150 rendered clips, mostly on the floor, ten had a lower mean score. The landmarks were
     * over 20 cm off in seven of these, and in one of the 19 with the next scores.
     */
    private static final double NEUTRAL_SCORE = 0.55;

    /** A clear view of a person gives this much in one or two images. */
    private static final double ENOUGH = 0.25;

    private double sum;

    /** See {@link LandmarkModel.LandmarkResult#score}. */
    void add(double score) {
      if (!isConfirmed()) {
        sum = Math.max(0, sum + score - NEUTRAL_SCORE);
      }
    }

    boolean isConfirmed() {
      return sum >= ENOUGH;
    }
  }

  private record HeldFrame(DetectedFrame frame, List<TrackEvidence> tracks) {}

  private final Deque<HeldFrame> held = new ArrayDeque<>();
  private final Consumer<DetectedFrame> out;

  TrackConfirmation(Consumer<DetectedFrame> out) {
    this.out = out;
  }

  /**
   * {@code tracks} has one entry for each of the frame's people. A track that it lacks has ended.
   */
  void add(DetectedFrame frame, List<TrackEvidence> tracks) {
    held.add(new HeldFrame(frame, tracks));
    release(tracks);
  }

  void finish() {
    release(List.of());
  }

  private void release(List<TrackEvidence> open) {
    while (!held.isEmpty()
        && held.element().tracks.stream()
            .allMatch(track -> track.isConfirmed() || !open.contains(track))) {
      HeldFrame first = held.remove();
      out.accept(confirmed(first.frame, first.tracks));
    }
  }

  static DetectedFrame confirmed(DetectedFrame frame, List<TrackEvidence> tracks) {
    List<DetectedPose> people = new ArrayList<>();
    for (int i = 0; i < tracks.size(); i++) {
      if (tracks.get(i).isConfirmed()) {
        people.add(frame.people().get(i));
      }
    }
    return new DetectedFrame(
        frame.timestampUs(), frame.width(), frame.height(), people, tracks.size() - people.size());
  }
}

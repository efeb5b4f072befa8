package org.bonestream.fusion;

import java.util.Map;
import java.util.TreeMap;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.Census.Track;

/** Cuts tracks where they jump, as they do when a camera's tracker takes one person for another. */
final class Pieces {
  /** The joints' median step that is a jump, as a share of the person's height in the picture. */
  private static final double JUMP = 0.15;

  private record Piece(int number, Observation last) {}

  private final Map<Track, Piece> pieces = new TreeMap<>();

  /** The piece that a track's next frame belongs to, as a track of its own. */
  Track of(Track track, Observation seen) {
    Piece piece = pieces.get(track);
    int number = piece == null ? 0 : piece.number();
    if (Moment.showsSomebody(seen)) {
      number += piece != null && jumps(piece.last(), seen) ? 1 : 0;
      pieces.put(track, new Piece(number, seen));
    }
    return new Track(track.camera(), number + "/" + track.name());
  }

  private static boolean jumps(Observation before, Observation after) {
    Numbers steps = new Numbers();
    Numbers sizes = new Numbers();
    for (int joint : Anatomy.JOINTS) {
      steps.add(Math.sqrt(Blend.squaredDistance(before, joint, after, joint)));
    }
    for (Anatomy.Segment bone : Anatomy.SEGMENTS) {
      sizes.add(
          Math.sqrt(Blend.squaredDistance(after, bone.from(), after, bone.to())) / bone.share());
    }
    return steps.median() > JUMP * sizes.quantile(1);
  }
}

package org.bonestream.fusion.people;

import java.util.Map;
import java.util.TreeMap;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Observations;
import org.bonestream.fusion.camera.Quantiles;
import org.bonestream.fusion.people.TrackRanking.RankedTrack;

/** Cuts tracks where they jump, as they do when a camera's tracker takes one person for another. */
final class TrackSplitter {
  /** The joints' median step that is a jump, as a share of the person's height in the picture. */
  private static final double JUMP = 0.15;

  private record Piece(int number, Observation last) {}

  private final Map<RankedTrack, Piece> pieces = new TreeMap<>();

  /** The piece that a track's next frame belongs to, as a track of its own. */
  RankedTrack of(RankedTrack track, Observation seen) {
    Piece piece = pieces.get(track);
    int number = piece == null ? 0 : piece.number();
    if (Observations.showsSomebody(seen)) {
      number += piece != null && jumps(piece.last(), seen) ? 1 : 0;
      pieces.put(track, new Piece(number, seen));
    }
    return new RankedTrack(track.camera(), number + "/" + track.name());
  }

  private static boolean jumps(Observation before, Observation after) {
    Quantiles steps = new Quantiles();
    Quantiles sizes = new Quantiles();
    for (int joint : LandmarkTree.JOINTS) {
      steps.add(Math.sqrt(Observations.squaredDistance(before, joint, after, joint)));
    }
    for (LandmarkTree.ReferenceSegment bone : LandmarkTree.SEGMENTS) {
      sizes.add(
          Math.sqrt(Observations.squaredDistance(after, bone.from(), after, bone.to()))
              / bone.share());
    }
    return steps.median() > JUMP * sizes.quantile(1);
  }
}

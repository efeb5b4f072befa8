package org.bonestream.fusion.people;

import java.util.Map;
import java.util.TreeMap;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Observations;
import org.bonestream.fusion.camera.Quantiles;
import org.bonestream.fusion.people.TrackRanking.CameraTrack;

/**
 * Splits a track into segments where it jumps, as it does when a camera's tracker switches
 * identities.
 */
final class TrackSplitter {
  /**
   * The joints' largest median displacement between two frames that is no jump, as a fraction of
   * the person's height in the image.
   */
  private static final double MAX_STEP_FRACTION = 0.15;

  private record TrackSegment(int number, Observation last) {}

  private final Map<CameraTrack, TrackSegment> segments = new TreeMap<>();

  /** The segment to which a track's next observation belongs, as a track of its own. */
  CameraTrack segmentOf(CameraTrack track, Observation observation) {
    TrackSegment segment = segments.get(track);
    int number = segment == null ? 0 : segment.number();
    if (Observations.showsPerson(observation)) {
      number += segment != null && jumps(segment.last(), observation) ? 1 : 0;
      segments.put(track, new TrackSegment(number, observation));
    }
    return new CameraTrack(track.camera(), number + "/" + track.name());
  }

  private static boolean jumps(Observation before, Observation after) {
    Quantiles displacements = new Quantiles();
    Quantiles heights = new Quantiles();
    for (int joint : LandmarkTree.JOINTS) {
      displacements.add(Math.sqrt(Observations.squaredPixelDistance(before, joint, after, joint)));
    }
    for (LandmarkTree.ReferenceSegment bone : LandmarkTree.SEGMENTS) {
      heights.add(
          Math.sqrt(Observations.squaredPixelDistance(after, bone.from(), after, bone.to()))
              / bone.heightFraction());
    }
    return displacements.median() > MAX_STEP_FRACTION * heights.quantile(1);
  }
}

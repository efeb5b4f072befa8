package org.bonestream.fusion.people;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Quantiles;
import org.bonestream.fusion.people.TrackRanking.RankedTrack;
import org.bonestream.fusion.triangulate.CameraRays;
import org.bonestream.fusion.triangulate.Triangulation;
import org.joml.Vector3d;

/**
 * Tracks that show one person during a short span.
 *
 * @param views for each of the span's instants, what the tracks saw
 */
record TrackGroup(List<RankedTrack> tracks, List<List<CameraRays>> views) {
  private static final int FEWEST_JOINTS = 5;

  TrackGroup plus(TrackGroup other) {
    List<RankedTrack> allTracks = new ArrayList<>(tracks);
    allTracks.addAll(other.tracks);
    List<List<CameraRays>> allViews = new ArrayList<>();
    for (int i = 0; i < views.size(); i++) {
      allViews.add(new ArrayList<>(views.get(i)));
      allViews.get(i).addAll(other.views.get(i));
    }
    return new TrackGroup(allTracks, allViews);
  }

  int cameraCount() {
    return (int) tracks.stream().map(RankedTrack::camera).distinct().count();
  }

  /**
   * The median distance of the worst camera's rays from the joints, in metres. Infinite if the
   * tracks cannot be one person: a camera sees two at once, or they share too little.
   */
  double miss() {
    Map<String, Quantiles> misses = new TreeMap<>();
    List<Vector3d[]> bodies = new ArrayList<>();
    for (List<CameraRays> atOnce : views) {
      if (atOnce.stream()
              .map(view -> Map.entry(view.camera().name(), view.frame().timestampUs()))
              .distinct()
              .count()
          < atOnce.size()) {
        return Double.POSITIVE_INFINITY;
      }
      Vector3d[] body = Triangulation.plain(atOnce);
      bodies.add(body);
      for (CameraRays view : atOnce) {
        view.addMisses(body, misses.computeIfAbsent(view.camera().name(), name -> new Quantiles()));
      }
    }
    double height = LandmarkTree.height(bodies);
    double worst =
        height < LandmarkTree.MIN_HEIGHT_METERS / 2 || height > LandmarkTree.MAX_HEIGHT_METERS
            ? Double.POSITIVE_INFINITY
            : 0;
    for (Quantiles own : misses.values()) {
      worst =
          own.count() < FEWEST_JOINTS ? Double.POSITIVE_INFINITY : Math.max(worst, own.median());
    }
    return misses.size() < 2 ? Double.POSITIVE_INFINITY : worst;
  }

  /** Where the person is; unknown if only one camera sees them. */
  Vector3d place() {
    return LandmarkTree.meanCentroid(views.stream().map(Triangulation::plain).toList());
  }
}

package org.bonestream.fusion.people;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Quantiles;
import org.bonestream.fusion.people.TrackRanking.CameraTrack;
import org.bonestream.fusion.triangulate.CameraRays;
import org.bonestream.fusion.triangulate.Triangulation;
import org.joml.Vector3d;

/**
 * Tracks that are taken to show one person during one time window.
 *
 * @param views for each of the window's instants, the tracks' views
 */
record TrackGroup(List<CameraTrack> tracks, List<List<CameraRays>> views) {
  private static final int MIN_JOINTS = 5;

  TrackGroup plus(TrackGroup other) {
    List<CameraTrack> allTracks = new ArrayList<>(tracks);
    allTracks.addAll(other.tracks);
    List<List<CameraRays>> allViews = new ArrayList<>();
    for (int i = 0; i < views.size(); i++) {
      allViews.add(new ArrayList<>(views.get(i)));
      allViews.get(i).addAll(other.views.get(i));
    }
    return new TrackGroup(allTracks, allViews);
  }

  int cameraCount() {
    return (int) tracks.stream().map(CameraTrack::camera).distinct().count();
  }

  /**
   * The largest of the cameras' median residuals, in metres. It is infinite if the tracks cannot be
   * one person: a camera has two of them at once, they share too few joints, or the body's height
   * is implausible.
   */
  double residual() {
    Map<String, Quantiles> residuals = new TreeMap<>();
    List<Vector3d[]> bodies = new ArrayList<>();
    for (List<CameraRays> simultaneous : views) {
      if (simultaneous.stream()
              .map(view -> Map.entry(view.camera().name(), view.observation().timestampUs()))
              .distinct()
              .count()
          < simultaneous.size()) {
        return Double.POSITIVE_INFINITY;
      }
      Vector3d[] body = Triangulation.leastSquares(simultaneous);
      bodies.add(body);
      for (CameraRays view : simultaneous) {
        view.addResiduals(
            body, residuals.computeIfAbsent(view.camera().name(), name -> new Quantiles()));
      }
    }
    double height = LandmarkTree.height(bodies);
    double worst =
        height < LandmarkTree.MIN_HEIGHT_METERS / 2 || height > LandmarkTree.MAX_HEIGHT_METERS
            ? Double.POSITIVE_INFINITY
            : 0;
    for (Quantiles ofCamera : residuals.values()) {
      worst =
          ofCamera.count() < MIN_JOINTS
              ? Double.POSITIVE_INFINITY
              : Math.max(worst, ofCamera.median());
    }
    return residuals.size() < 2 ? Double.POSITIVE_INFINITY : worst;
  }

  /** The person's mean centroid in world space; unknown if only one camera sees them. */
  Vector3d position() {
    return LandmarkTree.meanCentroid(views.stream().map(Triangulation::leastSquares).toList());
  }
}

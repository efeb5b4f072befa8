package org.bonestream.fusion;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.fusion.Census.Track;
import org.joml.Vector3d;

/**
 * Tracks that show one person during a short span.
 *
 * @param views for each of the span's instants, what the tracks saw
 */
record Figure(List<Track> tracks, List<List<View>> views) {
  private static final int FEWEST_JOINTS = 5;

  Figure plus(Figure other) {
    List<Track> allTracks = new ArrayList<>(tracks);
    allTracks.addAll(other.tracks);
    List<List<View>> allViews = new ArrayList<>();
    for (int i = 0; i < views.size(); i++) {
      allViews.add(new ArrayList<>(views.get(i)));
      allViews.get(i).addAll(other.views.get(i));
    }
    return new Figure(allTracks, allViews);
  }

  int cameraCount() {
    return (int) tracks.stream().map(Track::camera).distinct().count();
  }

  /**
   * The median distance of the worst camera's rays from the joints, in metres. Infinite if the
   * tracks cannot be one person: a camera sees two at once, or they share too little.
   */
  double miss() {
    Map<String, Numbers> misses = new TreeMap<>();
    List<Vector3d[]> bodies = new ArrayList<>();
    for (List<View> atOnce : views) {
      if (atOnce.stream()
              .map(view -> Map.entry(view.camera.name(), view.frame.timestampUs()))
              .distinct()
              .count()
          < atOnce.size()) {
        return Double.POSITIVE_INFINITY;
      }
      Vector3d[] body = Triangulation.plain(atOnce);
      bodies.add(body);
      for (View view : atOnce) {
        view.addMisses(body, misses.computeIfAbsent(view.camera.name(), name -> new Numbers()));
      }
    }
    double height = Anatomy.height(bodies);
    double worst =
        height < Setup.SHORTEST / 2 || height > Setup.TALLEST ? Double.POSITIVE_INFINITY : 0;
    for (Numbers own : misses.values()) {
      worst =
          own.count() < FEWEST_JOINTS ? Double.POSITIVE_INFINITY : Math.max(worst, own.median());
    }
    return misses.size() < 2 ? Double.POSITIVE_INFINITY : worst;
  }

  /** Where the person is; unknown if only one camera sees them. */
  Vector3d place() {
    return Resection.centre(views.stream().map(Triangulation::plain).toList());
  }
}

package org.bonestream.fusion.people;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.LandmarkTree;

/**
 * Ranks each camera's tracks by prominence: how large, how visible and for how long the person
 * appears.
 */
final class TrackRanking {
  /** Identifies one track, which is one person as one camera's tracker followed them. */
  record CameraTrack(String camera, String name) implements Comparable<CameraTrack> {
    private static final Comparator<CameraTrack> ORDER =
        Comparator.comparing(CameraTrack::camera).thenComparing(CameraTrack::name);

    @Override
    public int compareTo(CameraTrack other) {
      return ORDER.compare(this, other);
    }
  }

  private final Map<CameraTrack, Double> prominence = new TreeMap<>();

  void add(CameraTrack track, Observation observation) {
    prominence.merge(track, prominence(observation), Double::sum);
  }

  /** The summed length of the bones in pixels, each weighted by its visibility. */
  static double prominence(Observation observation) {
    double sum = 0;
    float[] pixels = observation.pixels();
    for (int joint : LandmarkTree.JOINTS) {
      int parent = LandmarkTree.parent(joint);
      if (parent != LandmarkTree.NONE
          && observation.hasPixel(joint)
          && observation.hasPixel(parent)) {
        double x = pixels[2 * joint] - pixels[2 * parent];
        double y = pixels[2 * joint + 1] - pixels[2 * parent + 1];
        sum += observation.visibility()[joint] * Math.sqrt(x * x + y * y);
      }
    }
    return sum;
  }

  List<String> cameras() {
    return prominence.keySet().stream().map(CameraTrack::camera).distinct().toList();
  }

  /** A camera's tracks, with the most prominent first. */
  List<CameraTrack> tracks(String camera) {
    return prominence.keySet().stream()
        .filter(track -> track.camera().equals(camera))
        .sorted(Comparator.comparing(track -> -prominence.getOrDefault(track, 0.0)))
        .toList();
  }
}

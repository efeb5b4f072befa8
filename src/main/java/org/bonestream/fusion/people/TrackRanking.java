package org.bonestream.fusion.people;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.LandmarkTree;

/** Ranks each camera's tracks by how large, how clearly and how long the person shows. */
final class TrackRanking {
  /** One person as one camera followed them. */
  record RankedTrack(String camera, String name) implements Comparable<RankedTrack> {
    private static final Comparator<RankedTrack> ORDER =
        Comparator.comparing(RankedTrack::camera).thenComparing(RankedTrack::name);

    @Override
    public int compareTo(RankedTrack other) {
      return ORDER.compare(this, other);
    }
  }

  private final Map<RankedTrack, Double> prominence = new TreeMap<>();

  void add(RankedTrack track, Observation seen) {
    prominence.merge(track, prominence(seen), Double::sum);
  }

  /** The visible bones' length in pixels. */
  static double prominence(Observation seen) {
    double sum = 0;
    float[] pixels = seen.pixels();
    for (int joint : LandmarkTree.JOINTS) {
      int parent = LandmarkTree.parent(joint);
      if (parent != LandmarkTree.NONE && seen.hasPixel(joint) && seen.hasPixel(parent)) {
        double x = pixels[2 * joint] - pixels[2 * parent];
        double y = pixels[2 * joint + 1] - pixels[2 * parent + 1];
        sum += seen.visibility()[joint] * Math.sqrt(x * x + y * y);
      }
    }
    return sum;
  }

  List<String> cameras() {
    return prominence.keySet().stream().map(RankedTrack::camera).distinct().toList();
  }

  /** The most prominent first. */
  List<RankedTrack> tracks(String camera) {
    return prominence.keySet().stream()
        .filter(track -> track.camera().equals(camera))
        .sorted(Comparator.comparing(track -> -prominence.getOrDefault(track, 0.0)))
        .toList();
  }
}

package org.bonestream.fusion;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.capture.Observation;

/** Ranks each camera's tracks by how large, how clearly and how long the person shows. */
final class Census {
  /** One person as one camera followed them. */
  record Track(String camera, String name) implements Comparable<Track> {
    private static final Comparator<Track> ORDER =
        Comparator.comparing(Track::camera).thenComparing(Track::name);

    @Override
    public int compareTo(Track other) {
      return ORDER.compare(this, other);
    }
  }

  private final Map<Track, Double> prominence = new TreeMap<>();

  void add(Track track, Observation seen) {
    prominence.merge(track, prominence(seen), Double::sum);
  }

  /** The visible bones' length in pixels. */
  static double prominence(Observation seen) {
    double sum = 0;
    float[] pixels = seen.pixels();
    for (int joint : Anatomy.JOINTS) {
      int parent = Anatomy.parent(joint);
      if (parent != Anatomy.NONE && seen.hasPixel(joint) && seen.hasPixel(parent)) {
        double x = pixels[2 * joint] - pixels[2 * parent];
        double y = pixels[2 * joint + 1] - pixels[2 * parent + 1];
        sum += seen.visibility()[joint] * Math.sqrt(x * x + y * y);
      }
    }
    return sum;
  }

  List<String> cameras() {
    return prominence.keySet().stream().map(Track::camera).distinct().toList();
  }

  /** The most prominent first. */
  List<Track> tracks(String camera) {
    return prominence.keySet().stream()
        .filter(track -> track.camera().equals(camera))
        .sorted(Comparator.comparing(track -> -prominence.getOrDefault(track, 0.0)))
        .toList();
  }
}

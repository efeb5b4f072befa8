package org.bonestream.fusion.people;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.FrameReservoir;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.people.TrackRanking.RankedTrack;
import org.bonestream.fusion.triangulate.CameraRays;
import org.bonestream.fusion.triangulate.CameraRig;
import org.joml.Vector3d;

/**
 * Follows the people in a studio from one short span to the next. In each span, tracks whose rays
 * meet are one person; so a camera's tracker may lose people or mix them up without harm.
 */
final class CrossViewTracker {
  /** The largest miss in metres for tracks to be one person, and for them to remain so. */
  private static final double JOIN = 0.07;

  private static final double STAY = 0.14;

  /** How far a person gets from one span to the next, in metres. */
  private static final double STRIDE = 1.5;

  /** Two people's middles are not nearer than this, in metres. Other hints are weighed in it. */
  private static final double SAME_PLACE = 0.5;

  private static final int INSTANTS = 5;
  private static final long AT_ONCE_US = 40_000;
  private static final int MOST_TRACKS_OF_A_CAMERA = 8;

  /** Somebody who was seen by several cameras. */
  static final class TrackedPerson {
    final int number;

    /** The spans in which most of the cameras saw them. */
    int surroundedSpans;

    /** Cameras that saw them, summed over the spans. */
    long sightings;

    private Vector3d place = new Vector3d(Double.NaN);
    private long lastSpan;

    private TrackedPerson(int number) {
      this.number = number;
    }
  }

  private record TrackPair(double cost, int first, int second) {}

  private final CameraRig studio;
  private final List<TrackedPerson> people = new ArrayList<>();
  private Map<RankedTrack, TrackedPerson> owners = new TreeMap<>();
  private long span;

  /** The studio must be in metres. */
  CrossViewTracker(CameraRig studio) {
    this.studio = studio;
  }

  List<TrackedPerson> people() {
    return people;
  }

  /**
   * Tells who each track of the next span is. One that is nobody's has no entry.
   *
   * @param tracks their frames, on the common clock
   */
  Map<RankedTrack, TrackedPerson> next(Map<RankedTrack, List<Observation>> tracks) {
    span++;
    List<TrackGroup> figures = join(singles(tracks));
    figures.sort(Comparator.comparing(figure -> -figure.cameraCount()));
    Map<RankedTrack, TrackedPerson> found = new TreeMap<>();
    recognise(figures.stream().filter(figure -> figure.cameraCount() > 1).toList(), found);
    // With nothing to check it against, a track remains whose it was.
    for (RankedTrack track : tracks.keySet()) {
      TrackedPerson owner = owners.get(track);
      if (owner != null && owner.lastSpan != span) {
        found.putIfAbsent(track, owner);
      }
    }
    owners = found;
    return found;
  }

  private List<TrackGroup> singles(Map<RankedTrack, List<Observation>> tracks) {
    List<Long> instants =
        FrameReservoir.spread(
            tracks.values().stream()
                .flatMap(List::stream)
                .map(Observation::timestampUs)
                .sorted()
                .distinct()
                .toList(),
            INSTANTS);
    TrackRanking census = new TrackRanking();
    tracks.forEach((track, frames) -> frames.forEach(frame -> census.add(track, frame)));
    List<TrackGroup> singles = new ArrayList<>();

    for (Camera camera : studio.cameras()) {
      for (RankedTrack track :
          census.tracks(camera.name()).stream().limit(MOST_TRACKS_OF_A_CAMERA).toList()) {
        List<List<CameraRays>> views = new ArrayList<>();
        for (long timeUs : instants) {
          views.add(
              tracks.getOrDefault(track, List.of()).stream()
                  .filter(frame -> Math.abs(frame.timestampUs() - timeUs) <= AT_ONCE_US)
                  .min(Comparator.comparing(frame -> Math.abs(frame.timestampUs() - timeUs)))
                  .map(frame -> List.of(new CameraRays(camera, frame, LandmarkTree.JOINTS)))
                  .orElse(List.of()));
        }
        singles.add(new TrackGroup(List.of(track), views));
      }
    }
    return singles;
  }

  /** Joins the best-matching tracks first, as long as all in a figure still agree. */
  private List<TrackGroup> join(List<TrackGroup> singles) {
    List<TrackPair> pairs = new ArrayList<>();
    for (int a = 0; a < singles.size(); a++) {
      for (int b = 0; b < a; b++) {
        TrackGroup both = singles.get(a).plus(singles.get(b));
        double cost = both.cameraCount() < 2 ? 1 : both.miss() / limit(both);
        if (cost < 1) {
          pairs.add(new TrackPair(cost, a, b));
        }
      }
    }
    pairs.sort(Comparator.comparing(TrackPair::cost));
    List<TrackGroup> figureOf = new ArrayList<>(singles);
    for (TrackPair pair : pairs) {
      TrackGroup first = figureOf.get(pair.first());
      TrackGroup second = figureOf.get(pair.second());
      if (!first.equals(second)) {
        TrackGroup both = first.plus(second);
        if (both.miss() < STAY) {
          figureOf.replaceAll(each -> each.equals(first) || each.equals(second) ? both : each);
        }
      }
    }
    return new ArrayList<>(figureOf.stream().distinct().toList());
  }

  private double limit(TrackGroup pair) {
    TrackedPerson first = owners.get(pair.tracks().get(0));
    return first != null && first == owners.get(pair.tracks().get(1)) ? STAY : JOIN;
  }

  private void recognise(List<TrackGroup> figures, Map<RankedTrack, TrackedPerson> found) {
    long mostSightings = people.stream().mapToLong(person -> person.sightings).max().orElse(1);
    List<Vector3d> places = figures.stream().map(TrackGroup::place).toList();
    List<TrackPair> pairs = new ArrayList<>();
    for (int f = 0; f < figures.size(); f++) {
      TrackGroup figure = figures.get(f);
      for (TrackedPerson person : people) {
        double kept =
            (double) figure.tracks().stream().filter(track -> owners.get(track) == person).count()
                / figure.tracks().size();
        double away = person.place.distance(places.get(f));
        boolean continues = person.lastSpan == span - 1 ? away < STRIDE : kept > 0;
        // A performer who walks off and comes back is the same performer.
        boolean returns = isSurrounded(figure) && person.surroundedSpans > 0;
        if (continues || returns) {
          // If a person came apart into two for a span, the one who was there first lives on.
          double seniority = away < SAME_PLACE ? 2.0 * person.sightings / mostSightings : 0;
          double cost = away - SAME_PLACE * (kept + seniority + (isSurrounded(figure) ? 1 : 0));
          pairs.add(new TrackPair(continues ? cost : cost + STRIDE, f, person.number));
        }
      }
    }
    pairs.sort(Comparator.comparing(TrackPair::cost));
    boolean[] done = new boolean[figures.size()];
    for (TrackPair pair : pairs) {
      TrackedPerson person = people.get(pair.second());
      if (!done[pair.first()] && person.lastSpan != span) {
        done[pair.first()] = true;
        assign(figures.get(pair.first()), places.get(pair.first()), person, found);
      }
    }
    for (int f = 0; f < done.length; f++) {
      if (!done[f]) {
        people.add(new TrackedPerson(people.size()));
        assign(figures.get(f), places.get(f), people.get(people.size() - 1), found);
      }
    }
  }

  private void assign(
      TrackGroup figure,
      Vector3d place,
      TrackedPerson person,
      Map<RankedTrack, TrackedPerson> found) {
    person.place = place;
    person.lastSpan = span;
    person.sightings += figure.cameraCount();
    person.surroundedSpans += isSurrounded(figure) ? 1 : 0;
    figure.tracks().forEach(track -> found.put(track, person));
  }

  private boolean isSurrounded(TrackGroup figure) {
    return 2 * figure.cameraCount() > studio.size();
  }
}

package org.bonestream.fusion;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.Census.Track;
import org.joml.Vector3d;

/**
 * Follows the people in a studio from one short span to the next. In each span, tracks whose rays
 * meet are one person; so a camera's tracker may lose people or mix them up without harm.
 */
final class Crowd {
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
  static final class Person {
    final int number;

    /** The spans in which most of the cameras saw them. */
    int surroundedSpans;

    /** Cameras that saw them, summed over the spans. */
    long sightings;

    private Vector3d place = new Vector3d(Double.NaN);
    private long lastSpan;

    private Person(int number) {
      this.number = number;
    }
  }

  private record Pair(double cost, int first, int second) {}

  private final Studio studio;
  private final List<Person> people = new ArrayList<>();
  private Map<Track, Person> owners = new TreeMap<>();
  private long span;

  /** The studio must be in metres. */
  Crowd(Studio studio) {
    this.studio = studio;
  }

  List<Person> people() {
    return people;
  }

  /**
   * Tells who each track of the next span is. One that is nobody's has no entry.
   *
   * @param tracks their frames, on the common clock
   */
  Map<Track, Person> next(Map<Track, List<Observation>> tracks) {
    span++;
    List<Figure> figures = join(singles(tracks));
    figures.sort(Comparator.comparing(figure -> -figure.cameraCount()));
    Map<Track, Person> found = new TreeMap<>();
    recognise(figures.stream().filter(figure -> figure.cameraCount() > 1).toList(), found);
    // With nothing to check it against, a track remains whose it was.
    for (Track track : tracks.keySet()) {
      Person owner = owners.get(track);
      if (owner != null && owner.lastSpan != span) {
        found.putIfAbsent(track, owner);
      }
    }
    owners = found;
    return found;
  }

  private List<Figure> singles(Map<Track, List<Observation>> tracks) {
    List<Long> instants =
        Sample.spread(
            tracks.values().stream()
                .flatMap(List::stream)
                .map(Observation::timestampUs)
                .sorted()
                .distinct()
                .toList(),
            INSTANTS);
    Census census = new Census();
    tracks.forEach((track, frames) -> frames.forEach(frame -> census.add(track, frame)));
    List<Figure> singles = new ArrayList<>();

    for (Camera camera : studio.cameras()) {
      for (Track track :
          census.tracks(camera.name()).stream().limit(MOST_TRACKS_OF_A_CAMERA).toList()) {
        List<List<View>> views = new ArrayList<>();
        for (long timeUs : instants) {
          views.add(
              tracks.getOrDefault(track, List.of()).stream()
                  .filter(frame -> Math.abs(frame.timestampUs() - timeUs) <= AT_ONCE_US)
                  .min(Comparator.comparing(frame -> Math.abs(frame.timestampUs() - timeUs)))
                  .map(frame -> List.of(new View(camera, frame, Anatomy.JOINTS)))
                  .orElse(List.of()));
        }
        singles.add(new Figure(List.of(track), views));
      }
    }
    return singles;
  }

  /** Joins the best-matching tracks first, as long as all in a figure still agree. */
  private List<Figure> join(List<Figure> singles) {
    List<Pair> pairs = new ArrayList<>();
    for (int a = 0; a < singles.size(); a++) {
      for (int b = 0; b < a; b++) {
        Figure both = singles.get(a).plus(singles.get(b));
        double cost = both.cameraCount() < 2 ? 1 : both.miss() / limit(both);
        if (cost < 1) {
          pairs.add(new Pair(cost, a, b));
        }
      }
    }
    pairs.sort(Comparator.comparing(Pair::cost));
    List<Figure> figureOf = new ArrayList<>(singles);
    for (Pair pair : pairs) {
      Figure first = figureOf.get(pair.first());
      Figure second = figureOf.get(pair.second());
      if (!first.equals(second)) {
        Figure both = first.plus(second);
        if (both.miss() < STAY) {
          figureOf.replaceAll(each -> each.equals(first) || each.equals(second) ? both : each);
        }
      }
    }
    return new ArrayList<>(figureOf.stream().distinct().toList());
  }

  private double limit(Figure pair) {
    Person first = owners.get(pair.tracks().get(0));
    return first != null && first == owners.get(pair.tracks().get(1)) ? STAY : JOIN;
  }

  private void recognise(List<Figure> figures, Map<Track, Person> found) {
    long mostSightings = people.stream().mapToLong(person -> person.sightings).max().orElse(1);
    List<Vector3d> places = figures.stream().map(Figure::place).toList();
    List<Pair> pairs = new ArrayList<>();
    for (int f = 0; f < figures.size(); f++) {
      Figure figure = figures.get(f);
      for (Person person : people) {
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
          pairs.add(new Pair(continues ? cost : cost + STRIDE, f, person.number));
        }
      }
    }
    pairs.sort(Comparator.comparing(Pair::cost));
    boolean[] done = new boolean[figures.size()];
    for (Pair pair : pairs) {
      Person person = people.get(pair.second());
      if (!done[pair.first()] && person.lastSpan != span) {
        done[pair.first()] = true;
        assign(figures.get(pair.first()), places.get(pair.first()), person, found);
      }
    }
    for (int f = 0; f < done.length; f++) {
      if (!done[f]) {
        people.add(new Person(people.size()));
        assign(figures.get(f), places.get(f), people.get(people.size() - 1), found);
      }
    }
  }

  private void assign(Figure figure, Vector3d place, Person person, Map<Track, Person> found) {
    person.place = place;
    person.lastSpan = span;
    person.sightings += figure.cameraCount();
    person.surroundedSpans += isSurrounded(figure) ? 1 : 0;
    figure.tracks().forEach(track -> found.put(track, person));
  }

  private boolean isSurrounded(Figure figure) {
    return 2 * figure.cameraCount() > studio.size();
  }
}

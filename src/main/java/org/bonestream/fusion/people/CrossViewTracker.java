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
import org.bonestream.fusion.people.TrackRanking.CameraTrack;
import org.bonestream.fusion.triangulate.CameraRays;
import org.bonestream.fusion.triangulate.CameraRig;
import org.joml.Vector3d;

/**
 * Tracks people in 3D from one short time window to the next. In each window, tracks whose rays
 * meet are clustered into one person, so a camera's own tracker may lose or confuse people without
 * harm. The clustering and the assignment to known people are both greedy, with costs that are our
 * own heuristic.
 */
final class CrossViewTracker {
  /** The largest residual at which two tracks become one person. */
  private static final double MAX_JOIN_RESIDUAL_METERS = 0.07;

  /**
   * The largest residual at which two tracks remain one person, and that a whole group may have.
   */
  private static final double MAX_KEEP_RESIDUAL_METERS = 0.14;

  /** How far a person can move from one window to the next. */
  private static final double MAX_DISPLACEMENT_METERS = 1.5;

  /**
   * Two people's centroids are at least this far apart. It is also the unit in which the other cues
   * lower an assignment's cost.
   */
  private static final double MIN_SEPARATION_METERS = 0.5;

  /** The number of instants in a window at which tracks are compared. */
  private static final int INSTANTS_PER_WINDOW = 5;

  /** An observation within this time of an instant counts as made at it. */
  private static final long MAX_TIME_DIFFERENCE_US = 40_000;

  private static final int MAX_TRACKS_PER_CAMERA = 8;

  /** A person whom several cameras have seen. */
  static final class TrackedPerson {
    final int id;

    /** The number of windows in which more than half of the cameras saw this person. */
    int majorityWindows;

    /** The number of cameras that saw this person, summed over the windows. */
    long viewCount;

    private Vector3d position = new Vector3d(Double.NaN);
    private long lastWindow;

    private TrackedPerson(int id) {
      this.id = id;
    }
  }

  /** A candidate match by index: of two tracks, or of a group and a person. */
  private record ScoredPair(double cost, int first, int second) {}

  private final CameraRig rig;
  private final List<TrackedPerson> people = new ArrayList<>();
  private Map<CameraTrack, TrackedPerson> owners = new TreeMap<>();
  private long window;

  /** The rig must be in metres. */
  CrossViewTracker(CameraRig rig) {
    this.rig = rig;
  }

  List<TrackedPerson> people() {
    return people;
  }

  /**
   * Assigns the tracks of the next window to people. A track that matches nobody has no entry.
   *
   * @param tracks each track's observations, on the common clock
   */
  Map<CameraTrack, TrackedPerson> next(Map<CameraTrack, List<Observation>> tracks) {
    window++;
    List<TrackGroup> groups = cluster(singleTrackGroups(tracks));
    groups.sort(Comparator.comparing(group -> -group.cameraCount()));
    Map<CameraTrack, TrackedPerson> assignment = new TreeMap<>();
    identify(groups.stream().filter(group -> group.cameraCount() > 1).toList(), assignment);
    // A track keeps its person if no group in this window has claimed them.
    for (CameraTrack track : tracks.keySet()) {
      TrackedPerson owner = owners.get(track);
      if (owner != null && owner.lastWindow != window) {
        assignment.putIfAbsent(track, owner);
      }
    }
    owners = assignment;
    return assignment;
  }

  private List<TrackGroup> singleTrackGroups(Map<CameraTrack, List<Observation>> tracks) {
    List<Long> instants =
        FrameReservoir.evenlySpaced(
            tracks.values().stream()
                .flatMap(List::stream)
                .map(Observation::timestampUs)
                .sorted()
                .distinct()
                .toList(),
            INSTANTS_PER_WINDOW);
    TrackRanking ranking = new TrackRanking();
    tracks.forEach(
        (track, observations) ->
            observations.forEach(observation -> ranking.add(track, observation)));
    List<TrackGroup> singles = new ArrayList<>();

    for (Camera camera : rig.cameras()) {
      for (CameraTrack track :
          ranking.tracks(camera.name()).stream().limit(MAX_TRACKS_PER_CAMERA).toList()) {
        List<List<CameraRays>> views = new ArrayList<>();
        for (long timeUs : instants) {
          views.add(
              tracks.getOrDefault(track, List.of()).stream()
                  .filter(
                      observation ->
                          Math.abs(observation.timestampUs() - timeUs) <= MAX_TIME_DIFFERENCE_US)
                  .min(
                      Comparator.comparing(
                          observation -> Math.abs(observation.timestampUs() - timeUs)))
                  .map(
                      observation ->
                          List.of(new CameraRays(camera, observation, LandmarkTree.JOINTS)))
                  .orElse(List.of()));
        }
        singles.add(new TrackGroup(List.of(track), views));
      }
    }
    return singles;
  }

  /** Merges the best-matching tracks first, as long as all tracks of a group still agree. */
  private List<TrackGroup> cluster(List<TrackGroup> singles) {
    List<ScoredPair> pairs = new ArrayList<>();
    for (int a = 0; a < singles.size(); a++) {
      for (int b = 0; b < a; b++) {
        TrackGroup both = singles.get(a).plus(singles.get(b));
        double cost = both.cameraCount() < 2 ? 1 : both.residual() / maxResidual(both);
        if (cost < 1) {
          pairs.add(new ScoredPair(cost, a, b));
        }
      }
    }
    pairs.sort(Comparator.comparing(ScoredPair::cost));
    List<TrackGroup> groupOf = new ArrayList<>(singles);
    for (ScoredPair pair : pairs) {
      TrackGroup first = groupOf.get(pair.first());
      TrackGroup second = groupOf.get(pair.second());
      if (!first.equals(second)) {
        TrackGroup both = first.plus(second);
        if (both.residual() < MAX_KEEP_RESIDUAL_METERS) {
          groupOf.replaceAll(each -> each.equals(first) || each.equals(second) ? both : each);
        }
      }
    }
    return new ArrayList<>(groupOf.stream().distinct().toList());
  }

  private double maxResidual(TrackGroup pair) {
    TrackedPerson first = owners.get(pair.tracks().get(0));
    return first != null && first == owners.get(pair.tracks().get(1))
        ? MAX_KEEP_RESIDUAL_METERS
        : MAX_JOIN_RESIDUAL_METERS;
  }

  /** Assigns each group to a known person, cheapest match first, or else to a new one. */
  private void identify(List<TrackGroup> groups, Map<CameraTrack, TrackedPerson> assignment) {
    long maxViewCount = people.stream().mapToLong(person -> person.viewCount).max().orElse(1);
    List<Vector3d> positions = groups.stream().map(TrackGroup::position).toList();
    List<ScoredPair> pairs = new ArrayList<>();
    for (int f = 0; f < groups.size(); f++) {
      TrackGroup group = groups.get(f);
      for (TrackedPerson person : people) {
        double keptFraction =
            (double) group.tracks().stream().filter(track -> owners.get(track) == person).count()
                / group.tracks().size();
        double distance = person.position.distance(positions.get(f));
        boolean continues =
            person.lastWindow == window - 1 ? distance < MAX_DISPLACEMENT_METERS : keptFraction > 0;
        // A performer who walks off and comes back is the same performer.
        boolean returns = isSeenByMajority(group) && person.majorityWindows > 0;
        if (continues || returns) {
          // If a person was split in two for a window, the identity that was seen more survives.
          double seniority =
              distance < MIN_SEPARATION_METERS ? 2.0 * person.viewCount / maxViewCount : 0;
          double cost =
              distance
                  - MIN_SEPARATION_METERS
                      * (keptFraction + seniority + (isSeenByMajority(group) ? 1 : 0));
          pairs.add(
              new ScoredPair(continues ? cost : cost + MAX_DISPLACEMENT_METERS, f, person.id));
        }
      }
    }
    pairs.sort(Comparator.comparing(ScoredPair::cost));
    boolean[] assigned = new boolean[groups.size()];
    for (ScoredPair pair : pairs) {
      TrackedPerson person = people.get(pair.second());
      if (!assigned[pair.first()] && person.lastWindow != window) {
        assigned[pair.first()] = true;
        assign(groups.get(pair.first()), positions.get(pair.first()), person, assignment);
      }
    }
    for (int f = 0; f < assigned.length; f++) {
      if (!assigned[f]) {
        people.add(new TrackedPerson(people.size()));
        assign(groups.get(f), positions.get(f), people.get(people.size() - 1), assignment);
      }
    }
  }

  private void assign(
      TrackGroup group,
      Vector3d position,
      TrackedPerson person,
      Map<CameraTrack, TrackedPerson> assignment) {
    person.position = position;
    person.lastWindow = window;
    person.viewCount += group.cameraCount();
    person.majorityWindows += isSeenByMajority(group) ? 1 : 0;
    group.tracks().forEach(track -> assignment.put(track, person));
  }

  private boolean isSeenByMajority(TrackGroup group) {
    return 2 * group.cameraCount() > rig.size();
  }
}

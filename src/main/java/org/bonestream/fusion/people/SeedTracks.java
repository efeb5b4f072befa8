package org.bonestream.fusion.people;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.FusionSettings;
import org.bonestream.fusion.calibrate.BumpDetector;
import org.bonestream.fusion.calibrate.RigAlignment;
import org.bonestream.fusion.calibrate.SelfCalibration;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.bonestream.fusion.people.TrackRanking.RankedTrack;
import org.bonestream.fusion.sync.OffsetTimeline;
import org.bonestream.fusion.triangulate.CameraRig;
import org.jspecify.annotations.Nullable;

/**
 * One track of each camera that seems to be the same person, and the clocks and cameras that follow
 * from them. People cannot be matched without those, nor those found without a match, so this
 * starts from each camera's most prominent track and tries the next ones where that does not fit.
 *
 * @param studio in metres; without cameras if they could not be placed
 * @param misses how far each track's rays miss the joints, in metres
 */
record SeedTracks(
    List<RankedTrack> tracks, OffsetTimeline timeline, CameraRig studio, List<Double> misses) {
  private static final int CANDIDATES = 3;
  private static final int MOMENTS = 48;

  /** Under the first miss a track is surely the same person; at the second it is surely not. */
  private static final double CONVINCING = 0.025;

  private static final double HOPELESS = 0.15;

  /** A track that fits only with its camera moved further than this, in metres, is a bystander. */
  private static final double LARGEST_BUMP = 0.5;

  /** Another track must leave no more than this share of the discord. */
  private static final double BETTER = 0.8;

  /** With more cameras than this, a wrong track does not make the right ones miss too. */
  private static final int FEW = 4;

  /** {@code framesOf} gives the frames of some tracks, in time order. */
  static SeedTracks find(
      TrackRanking census,
      Function<List<RankedTrack>, Iterable<Observation>> framesOf,
      FusionSettings settings,
      @Nullable Calibration calibration) {
    List<String> cameras = census.cameras();
    List<RankedTrack> first = cameras.stream().map(camera -> census.tracks(camera).get(0)).toList();
    Set<List<RankedTrack>> tried = new HashSet<>(List.of(first));
    SeedTracks best = of(first, framesOf.apply(first), settings, calibration);
    // Twice round, as a camera can be judged only once most of the others agree.
    for (int turn = 0; turn < 2 * cameras.size(); turn++) {
      int c = turn % cameras.size();
      for (RankedTrack other : census.tracks(cameras.get(c)).stream().limit(CANDIDATES).toList()) {
        List<RankedTrack> changed = new ArrayList<>(best.tracks);
        changed.set(c, other);
        if (best.isInDoubt(c) && tried.add(changed)) {
          SeedTracks next = of(changed, framesOf.apply(changed), settings, calibration);
          best = next.discord() < BETTER * best.discord() ? next : best;
        }
      }
    }
    return best;
  }

  private static SeedTracks of(
      List<RankedTrack> tracks,
      Iterable<Observation> frames,
      FusionSettings settings,
      @Nullable Calibration calibration) {
    OffsetTimeline timeline = new OffsetTimeline(frames, settings);
    List<MultiViewFrame> sample = timeline.sample(frames, MOMENTS);
    List<String> names = tracks.stream().map(RankedTrack::camera).toList();
    // Not Setup.of, which would take tracks of different people for a bad calibration.
    CameraRig studio = RigAlignment.given(sample, names, calibration, warning -> {});
    studio =
        studio.canTriangulate()
            ? withBumpsUndone(studio, sample)
            : SelfCalibration.of(sample, CameraRig.EMPTY);
    Map<String, Double> misses = studio.misses(sample);
    return new SeedTracks(
        tracks,
        timeline,
        studio,
        names.stream()
            .map(name -> Math.min(HOPELESS, misses.getOrDefault(name, HOPELESS)))
            .toList());
  }

  /** A bumped camera's tracks would match nobody, and the take would never learn of the bump. */
  private static CameraRig withBumpsUndone(CameraRig given, List<MultiViewFrame> sample) {
    BumpDetector inspection = new BumpDetector(given, given, sample);
    return given.map(
        camera -> {
          Camera moved = inspection.studio().camera(camera.name());
          double shift = inspection.shifts().getOrDefault(camera.name(), 0.0);
          return moved != null && shift < LARGEST_BUMP ? moved : camera;
        });
  }

  private boolean isInDoubt(int camera) {
    return tracks.size() > FEW
        ? misses.get(camera) > CONVINCING
        : misses.stream().anyMatch(miss -> miss > CONVINCING);
  }

  /** A product, so that most tracks fitting well beats all fitting passably. */
  private double discord() {
    return misses.stream().mapToDouble(miss -> 0.5 + miss / CONVINCING).reduce(1, (a, b) -> a * b);
  }
}

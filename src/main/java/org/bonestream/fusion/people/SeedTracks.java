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
import org.bonestream.fusion.people.TrackRanking.CameraTrack;
import org.bonestream.fusion.sync.OffsetTimeline;
import org.bonestream.fusion.triangulate.CameraRig;
import org.jspecify.annotations.Nullable;

/**
 * One track of each camera that seems to show the same person, with the clock offsets and the rig
 * that follow from them. Matching people needs those, and finding those needs a match. Our own
 * heuristic breaks the circle: it starts from each camera's most prominent track, and tries the
 * next ones where that does not fit.
 *
 * @param rig in metres; empty if the cameras' poses could not be found
 * @param residuals each track's median residual in metres, up to {@link #MAX_RESIDUAL_METERS}
 */
record SeedTracks(
    List<CameraTrack> tracks, OffsetTimeline timeline, CameraRig rig, List<Double> residuals) {
  /** How many of each camera's most prominent tracks are tried. */
  private static final int MAX_CANDIDATES = 3;

  private static final int SAMPLED_FRAMES = 48;

  /** A track with a smaller residual surely shows the same person. */
  private static final double GOOD_RESIDUAL_METERS = 0.025;

  /** A track with this residual surely shows another person, so larger ones are clamped to it. */
  private static final double MAX_RESIDUAL_METERS = 0.15;

  /** A track that fits only if its camera's rays are moved further than this shows a bystander. */
  private static final double MAX_BUMP_METERS = 0.5;

  /** Another track replaces the current one only if it leaves under this fraction of the cost. */
  private static final double MAX_COST_RATIO = 0.8;

  /** With up to this many cameras, a wrong track raises the residuals of the right ones too. */
  private static final int MAX_COUPLED_CAMERAS = 4;

  /** Chooses the tracks. {@code observationsOf} gives some tracks' observations in time order. */
  static SeedTracks find(
      TrackRanking ranking,
      Function<List<CameraTrack>, Iterable<Observation>> observationsOf,
      FusionSettings settings,
      @Nullable Calibration calibration) {
    List<String> cameras = ranking.cameras();
    List<CameraTrack> first =
        cameras.stream().map(camera -> ranking.tracks(camera).get(0)).toList();
    Set<List<CameraTrack>> tried = new HashSet<>(List.of(first));
    SeedTracks best = of(first, observationsOf.apply(first), settings, calibration);
    // Each camera is visited twice, as it can be judged only once most of the others agree.
    for (int attempt = 0; attempt < 2 * cameras.size(); attempt++) {
      int c = attempt % cameras.size();
      for (CameraTrack other :
          ranking.tracks(cameras.get(c)).stream().limit(MAX_CANDIDATES).toList()) {
        List<CameraTrack> changed = new ArrayList<>(best.tracks);
        changed.set(c, other);
        if (best.isSuspect(c) && tried.add(changed)) {
          SeedTracks next = of(changed, observationsOf.apply(changed), settings, calibration);
          best = next.cost() < MAX_COST_RATIO * best.cost() ? next : best;
        }
      }
    }
    return best;
  }

  private static SeedTracks of(
      List<CameraTrack> tracks,
      Iterable<Observation> observations,
      FusionSettings settings,
      @Nullable Calibration calibration) {
    OffsetTimeline timeline = new OffsetTimeline(observations, settings);
    List<MultiViewFrame> sample = timeline.sample(observations, SAMPLED_FRAMES);
    List<String> names = tracks.stream().map(CameraTrack::camera).toList();
    // RigAlignment.of would mistake tracks of different people for a bad calibration.
    CameraRig rig = RigAlignment.calibratedRig(sample, names, calibration, warning -> {});
    rig =
        rig.canTriangulate()
            ? withBumpsCorrected(rig, sample)
            : SelfCalibration.of(sample, CameraRig.EMPTY);
    Map<String, Double> residuals = rig.medianResiduals(sample);
    return new SeedTracks(
        tracks,
        timeline,
        rig,
        names.stream()
            .map(
                name ->
                    Math.min(
                        MAX_RESIDUAL_METERS, residuals.getOrDefault(name, MAX_RESIDUAL_METERS)))
            .toList());
  }

  /**
   * Relocates bumped cameras. Their tracks would otherwise match nobody and be dropped, so that the
   * take would never report the bump.
   */
  private static CameraRig withBumpsCorrected(CameraRig given, List<MultiViewFrame> sample) {
    BumpDetector bumps = new BumpDetector(given, given, sample);
    return given.map(
        camera -> {
          Camera relocated = bumps.rig().camera(camera.name());
          double shift = bumps.shifts().getOrDefault(camera.name(), 0.0);
          return relocated != null && shift < MAX_BUMP_METERS ? relocated : camera;
        });
  }

  private boolean isSuspect(int camera) {
    return tracks.size() > MAX_COUPLED_CAMERAS
        ? residuals.get(camera) > GOOD_RESIDUAL_METERS
        : residuals.stream().anyMatch(residual -> residual > GOOD_RESIDUAL_METERS);
  }

  /** A product over the tracks, so that most of them fitting well beats all fitting passably. */
  private double cost() {
    return residuals.stream()
        .mapToDouble(residual -> 0.5 + residual / GOOD_RESIDUAL_METERS)
        .reduce(1, (a, b) -> a * b);
  }
}

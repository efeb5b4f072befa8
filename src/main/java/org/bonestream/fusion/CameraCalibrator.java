package org.bonestream.fusion;

import java.util.List;
import java.util.SortedSet;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.common.BadInputException;
import org.bonestream.fusion.calibrate.RigAlignment;
import org.bonestream.fusion.calibrate.SelfCalibration;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.bonestream.fusion.sync.OffsetTimeline;
import org.bonestream.fusion.triangulate.CameraRig;
import org.jspecify.annotations.Nullable;

/**
 * Self-calibrates the cameras from one take, to give a calibration that can be saved and reused.
 */
public final class CameraCalibrator {
  /** The height that the performer is taken to have if it is not known, in metres. */
  public static final double DEFAULT_HEIGHT_METERS = LandmarkTree.ADULT_HEIGHT_METERS;

  /** Fewer frames than this, about a second, give a calibration that is not worth keeping. */
  private static final int MIN_FRAMES = 24;

  private CameraCalibrator() {}

  /**
   * Finds the cameras in a level world in metres, with +Y up, that faces the first camera by name.
   * Each camera's figures, and what the user should know, go into {@code findings}.
   *
   * @param take all cameras' frames of one performer, in time order; read more than once
   * @param lenses an earlier calibration whose lenses are kept, or null to find them too
   * @param height the performer's, in metres, which sets the scale
   * @throws BadInputException if the poses of two cameras cannot be found, or {@code lenses} lacks
   *     a camera
   */
  public static Calibration calibrate(
      Iterable<Observation> take,
      FusionSettings settings,
      @Nullable Calibration lenses,
      double height,
      Findings findings) {
    SortedSet<String> names = OfflineFusion.cameraNames(take, findings);
    if (names.size() < 2) {
      throw new BadInputException(
          "calibrating takes two cameras or more, and the recording has only " + names);
    }
    OffsetTimeline timeline = new OffsetTimeline(take, settings);
    List<MultiViewFrame> sample = timeline.sample(take, OfflineFusion.SAMPLED_FRAMES);
    if (sample.size() < MIN_FRAMES) {
      throw new BadInputException(
          "two of the cameras "
              + names
              + " have image landmarks at the same time in only "
              + sample.size()
              + " frames, and calibrating takes "
              + MIN_FRAMES);
    }
    CameraRig known =
        lenses == null
            ? CameraRig.EMPTY
            : RigAlignment.resolveImageScaling(CameraRig.of(lenses, names), sample);
    CameraRig found =
        RigAlignment.ofSelfCalibrated(SelfCalibration.of(sample, known), sample).rig();
    if (!found.canTriangulate()) {
      throw new BadInputException(
          "no places fit what the cameras "
              + names
              + " saw; check that they show the same person at the same time");
    }
    Calibration calibration =
        new Calibration(found.scaled(height / DEFAULT_HEIGHT_METERS).cameras());
    OfflineFusion.warnOfUnknownOffsets(timeline, names, settings, findings);
    new OfflineFusion(found, names, sample, fused -> {}).run(take, timeline, findings);
    for (Camera camera : calibration.cameras()) {
      findings.cameraMetric(camera.name(), "focal_px", Math.rint(camera.lens().fx()));
      findings.cameraMetric(camera.name(), "height_m", camera.center().y);
    }
    return calibration;
  }
}

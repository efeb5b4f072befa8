package org.bonestream.fusion;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.fusion.calibrate.BumpDetector;
import org.bonestream.fusion.calibrate.RigAlignment;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.FrameReservoir;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.bonestream.fusion.sync.FrameSynchronizer;
import org.bonestream.fusion.triangulate.CameraRig;
import org.bonestream.fusion.triangulate.SequentialFit;
import org.joml.Matrix3d;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * Fuses live multi-view frames while it estimates the rig. It aligns the rig again at doubling
 * intervals, as more of the performer has been seen, and checks for bumped cameras in between.
 */
final class LiveCalibration implements Stateful {
  private static final int HISTORY_FRAMES = 48;

  /** The time between the first two alignments of the rig. */
  private static final long FIRST_INTERVAL_US = 125_000;

  /** The longest time between two alignments. */
  private static final long MAX_INTERVAL_US = 120_000_000;

  /** For this long, a poor fit may come from unknown clock offsets, so the calibration is kept. */
  private static final long SETTLING_TIME_US = 3_500_000;

  /** Self-calibration from fewer frames than this is no better than one camera's own estimate. */
  private static final int MIN_UNCALIBRATED_FRAMES = 4;

  private final @Nullable Calibration calibration;

  /** A sample of the whole take so far, from which the rig is aligned. */
  private final FrameReservoir history = new FrameReservoir(HISTORY_FRAMES);

  /** A sample of the frames since the last check for bumps. */
  private final FrameReservoir recent = new FrameReservoir(BumpDetector.FRAMES_PER_CHECK);

  private final SequentialFit sequentialFit = new SequentialFit(true);
  private final UncalibratedFallback fallback = new UncalibratedFallback();

  /** The rig as it was last aligned. */
  private CameraRig calibrated = CameraRig.EMPTY;

  /** The aligned rig with its bumped cameras relocated. */
  private CameraRig corrected = CameraRig.EMPTY;

  /** The corrected rig without its unusable cameras. */
  private CameraRig inUse = CameraRig.EMPTY;

  private long alignmentDueUs = FrameSynchronizer.NEVER;
  private long intervalUs = FIRST_INTERVAL_US;

  LiveCalibration(@Nullable Calibration calibration) {
    this.calibration = calibration;
  }

  /** Names the camera to pass through until the rig is known. */
  void follow(String camera) {
    fallback.follow(camera);
  }

  void cameraJoined() {
    alignmentDueUs = FrameSynchronizer.NEVER;
    intervalUs = FIRST_INTERVAL_US;
  }

  /**
   * Discards the sampled frames, which were synchronised wrongly, and schedules a new alignment.
   */
  void clocksChanged(long nowUs) {
    history.clear();
    recent.clear();
    corrected = calibrated;
    inUse = calibrated;
    intervalUs = BumpDetector.CHECK_INTERVAL_US / 2;
    alignmentDueUs = nowUs + intervalUs;
  }

  Observation fuse(MultiViewFrame frame, List<String> cameras) {
    history.offer(frame);
    recent.offer(frame);
    int minFrames = calibration == null ? MIN_UNCALIBRATED_FRAMES : 1;
    if (frame.timeUs() >= alignmentDueUs
        && frame.hasSeveralViews()
        && history.frames().size() >= minFrames) {
      alignRig(frame, cameras);
    }
    List<MultiViewFrame> recentFrames = recent.frames();
    if (!recentFrames.isEmpty()
        && frame.timeUs() - recentFrames.get(0).timeUs() >= BumpDetector.CHECK_INTERVAL_US) {
      checkForBumps();
      recent.clear();
    }
    return inUse.canTriangulate()
        ? sequentialFit.fit(inUse, frame).toObservation()
        : fallback.fuse(frame);
  }

  private void alignRig(MultiViewFrame now, List<String> cameras) {
    alignmentDueUs = now.timeUs() + intervalUs;
    intervalUs = Math.min(MAX_INTERVAL_US, 2 * intervalUs);
    // The recent frames bring in a camera that joined too late to be in the history.
    List<MultiViewFrame> sample = new ArrayList<>(history.frames());
    long lastUs = sample.get(sample.size() - 1).timeUs();
    recent.frames().stream().filter(frame -> frame.timeUs() > lastUs).forEach(sample::add);
    boolean settled = now.timeUs() - sample.get(0).timeUs() > SETTLING_TIME_US;
    // Only the offline path gives warnings, because it sees the whole take.
    RigAlignment alignment = RigAlignment.of(sample, cameras, calibration, settled, warning -> {});
    if (!alignment.rig().canTriangulate()) {
      return;
    }
    calibrated =
        alignment.anchored() ? alignment.rig() : keepingPerformerPosition(alignment.rig(), now);
    corrected = calibrated;
    inUse = calibrated;
    checkForBumps();
    sequentialFit.measureBones(inUse, sample);
  }

  /** Translates a new rig's world horizontally, so that the performer's position does not jump. */
  private CameraRig keepingPerformerPosition(CameraRig fresh, MultiViewFrame now) {
    Vector3d translation =
        LandmarkTree.meanCentroid(fresh.triangulate(List.of(now)))
            .sub(LandmarkTree.meanCentroid(inUse.triangulate(List.of(now))));
    translation.y = 0;
    return translation.isFinite()
        ? fresh.map(camera -> camera.transformed(new Matrix3d(), translation, 1))
        : fresh;
  }

  private void checkForBumps() {
    List<MultiViewFrame> frames = recent.frames();
    if (2 * frames.size() < BumpDetector.FRAMES_PER_CHECK) {
      frames = FrameReservoir.evenlySpaced(history.frames(), BumpDetector.FRAMES_PER_CHECK);
    }
    if (2 * frames.size() >= BumpDetector.FRAMES_PER_CHECK) {
      BumpDetector bumps = new BumpDetector(calibrated, corrected, frames);
      corrected = bumps.rig();
      inUse = corrected.without(bumps.unusable());
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    history.transfer(io);
    recent.transfer(io);
    sequentialFit.transfer(io);
    fallback.transfer(io);
    calibrated = Objects.requireNonNull(io.optional(calibrated, CameraRig.CODEC));
    corrected = Objects.requireNonNull(io.optional(corrected, CameraRig.CODEC));
    inUse = Objects.requireNonNull(io.optional(inUse, CameraRig.CODEC));
    alignmentDueUs = io.longInteger(alignmentDueUs);
    intervalUs = io.longInteger(intervalUs);
  }
}

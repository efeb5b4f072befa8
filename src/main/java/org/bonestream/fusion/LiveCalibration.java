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
 * Turns moments into observations while it learns the cameras. It sets them up again after ever
 * longer pauses, as more of the performer has been seen, and checks for bumps in between.
 */
final class LiveCalibration implements Stateful {
  private static final int REMEMBERED_MOMENTS = 48;
  private static final long FIRST_PAUSE_US = 125_000;
  private static final long LONGEST_PAUSE_US = 120_000_000;

  /** Until the clocks have had this long to be found, a poor fit is not the calibration's fault. */
  private static final long SETTLED_US = 3_500_000;

  /** Fewer moments than this do not place an uncalibrated camera better than it sees alone. */
  private static final int FEWEST_MOMENTS = 4;

  private final @Nullable Calibration calibration;
  private final FrameReservoir remembered = new FrameReservoir(REMEMBERED_MOMENTS);
  private final FrameReservoir recent = new FrameReservoir(BumpDetector.FRAMES_PER_CHECK);
  private final SequentialFit tracker = new SequentialFit(true);
  private final UncalibratedFallback fallback = new UncalibratedFallback();
  private CameraRig calibrated = CameraRig.EMPTY;
  private CameraRig corrected = CameraRig.EMPTY;
  private CameraRig inUse = CameraRig.EMPTY;
  private long setupDueUs = FrameSynchronizer.NEVER;
  private long pauseUs = FIRST_PAUSE_US;

  LiveCalibration(@Nullable Calibration calibration) {
    this.calibration = calibration;
  }

  /** Names the camera to pass through until the cameras are placed. */
  void follow(String camera) {
    fallback.follow(camera);
  }

  void cameraJoined() {
    setupDueUs = FrameSynchronizer.NEVER;
    pauseUs = FIRST_PAUSE_US;
  }

  /** The moments so far were lined up wrongly, and so may be what was learned from them. */
  void clocksChanged(long nowUs) {
    remembered.clear();
    recent.clear();
    corrected = calibrated;
    inUse = calibrated;
    pauseUs = BumpDetector.CHECK_INTERVAL_US / 2;
    setupDueUs = nowUs + pauseUs;
  }

  Observation fuse(MultiViewFrame moment, List<String> cameras) {
    remembered.offer(moment);
    recent.offer(moment);
    int fewest = calibration == null ? FEWEST_MOMENTS : 1;
    if (moment.timeUs() >= setupDueUs
        && moment.isShared()
        && remembered.moments().size() >= fewest) {
      setUp(moment, cameras);
    }
    List<MultiViewFrame> lately = recent.moments();
    if (!lately.isEmpty()
        && moment.timeUs() - lately.get(0).timeUs() >= BumpDetector.CHECK_INTERVAL_US) {
      inspect();
      recent.clear();
    }
    return inUse.canTriangulate()
        ? tracker.track(inUse, moment).observation()
        : fallback.fuse(moment);
  }

  private void setUp(MultiViewFrame now, List<String> cameras) {
    setupDueUs = now.timeUs() + pauseUs;
    pauseUs = Math.min(LONGEST_PAUSE_US, 2 * pauseUs);
    // The recent moments bring in a camera that joined too late to be among the remembered.
    List<MultiViewFrame> sample = new ArrayList<>(remembered.moments());
    long lastUs = sample.get(sample.size() - 1).timeUs();
    recent.moments().stream().filter(moment -> moment.timeUs() > lastUs).forEach(sample::add);
    boolean settled = now.timeUs() - sample.get(0).timeUs() > SETTLED_US;
    // Warnings are the archive's to give: it sees the whole take.
    RigAlignment setup = RigAlignment.of(sample, cameras, calibration, settled, warning -> {});
    if (!setup.studio().canTriangulate()) {
      return;
    }
    calibrated = setup.anchored() ? setup.studio() : inPlace(setup.studio(), now);
    corrected = calibrated;
    inUse = calibrated;
    inspect();
    tracker.measure(inUse, sample);
  }

  /** Slides a new world over the floor so that the performer stays where they are. */
  private CameraRig inPlace(CameraRig fresh, MultiViewFrame now) {
    Vector3d slide =
        LandmarkTree.meanCentroid(fresh.bodies(List.of(now)))
            .sub(LandmarkTree.meanCentroid(inUse.bodies(List.of(now))));
    slide.y = 0;
    return slide.isFinite() ? fresh.map(camera -> camera.inWorld(new Matrix3d(), slide, 1)) : fresh;
  }

  private void inspect() {
    List<MultiViewFrame> moments = recent.moments();
    if (2 * moments.size() < BumpDetector.FRAMES_PER_CHECK) {
      moments = FrameReservoir.spread(remembered.moments(), BumpDetector.FRAMES_PER_CHECK);
    }
    if (2 * moments.size() >= BumpDetector.FRAMES_PER_CHECK) {
      BumpDetector inspection = new BumpDetector(calibrated, corrected, moments);
      corrected = inspection.studio();
      inUse = corrected.without(inspection.lost());
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    remembered.transfer(io);
    recent.transfer(io);
    tracker.transfer(io);
    fallback.transfer(io);
    calibrated = Objects.requireNonNull(io.optional(calibrated, CameraRig.CODEC));
    corrected = Objects.requireNonNull(io.optional(corrected, CameraRig.CODEC));
    inUse = Objects.requireNonNull(io.optional(inUse, CameraRig.CODEC));
    setupDueUs = io.longInteger(setupDueUs);
    pauseUs = io.longInteger(pauseUs);
  }
}

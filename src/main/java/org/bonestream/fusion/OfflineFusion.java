package org.bonestream.fusion;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.calibrate.BumpDetector;
import org.bonestream.fusion.calibrate.RigAlignment;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.FrameReservoir;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.bonestream.fusion.sync.FrameSynchronizer;
import org.bonestream.fusion.sync.OffsetTimeline;
import org.bonestream.fusion.triangulate.CameraRig;
import org.bonestream.fusion.triangulate.FrameFit;
import org.bonestream.fusion.triangulate.RefinementPass;
import org.bonestream.fusion.triangulate.SequentialFit;
import org.jspecify.annotations.Nullable;

/**
 * Fuses the cameras of a whole take, in bounded memory. It reads the take four times: for the
 * cameras' names, for their clock offsets, for a sample from which to align the rig, and for the
 * motion. The last reading checks each window for bumped cameras, fits its frames in order, and
 * sends them through a chain of refinement passes.
 */
public final class OfflineFusion {
  /** The most frames from which the rig is aligned and the bones are measured. */
  static final int SAMPLED_FRAMES = 160;

  private static final int REFINEMENT_PASSES = 4;

  /** The rig as it was aligned for the whole take. */
  private final CameraRig calibrated;

  private final Map<String, CameraReport> reports = new TreeMap<>();

  /** For each bumped camera, how far its rays moved at the performer, in metres. */
  private final Map<String, Double> shifts = new TreeMap<>();

  private final SequentialFit sequentialFit = new SequentialFit(false);
  private final List<RefinementPass> passes = new ArrayList<>();
  private final List<MultiViewFrame> window = new ArrayList<>();

  /** The aligned rig with its bumped cameras relocated, as of the current window. */
  private CameraRig corrected;

  private List<String> unusable = List.of();
  private long startUs = FrameSynchronizer.NEVER;

  OfflineFusion(
      CameraRig calibrated,
      SortedSet<String> names,
      List<MultiViewFrame> sample,
      Consumer<Observation> out) {
    this.calibrated = calibrated;
    corrected = calibrated;
    names.forEach(name -> reports.put(name, new CameraReport(name, calibrated.camera(name))));
    checkForBumps(FrameReservoir.evenlySpaced(sample, 2 * BumpDetector.FRAMES_PER_CHECK));
    sequentialFit.measureBones(corrected.without(unusable), sample);
    Consumer<FrameFit> next =
        fit -> {
          reports.values().forEach(report -> report.add(fit));
          out.accept(fit.toObservation());
        };
    for (int i = 0; i < REFINEMENT_PASSES; i++) {
      passes.add(0, new RefinementPass(sequentialFit, next));
      next = passes.get(0);
    }
  }

  /** Takes all cameras' observations in time order, and emits one sequence that rises in time. */
  public static void fuse(
      Iterable<Observation> take,
      FusionSettings settings,
      @Nullable Calibration calibration,
      Consumer<Observation> out,
      Findings findings) {
    SortedSet<String> names = cameraNames(take, findings);
    if (names.size() < 2) {
      passThrough(take, out);
      return;
    }
    OffsetTimeline timeline = new OffsetTimeline(take, settings);
    List<MultiViewFrame> sample = timeline.sample(take, SAMPLED_FRAMES);
    RigAlignment alignment = RigAlignment.of(sample, names, calibration, true, findings::warn);
    warnOfUnknownOffsets(timeline, names, settings, findings);
    if (sample.isEmpty() || !alignment.rig().canTriangulate()) {
      findings.warn(
          "the cameras "
              + names
              + " could not be triangulated, which takes image landmarks of the same person at the"
              + " same time; their own estimates were used");
      UncalibratedFallback fallback = new UncalibratedFallback();
      timeline.synchronize(take, frame -> out.accept(fallback.fuse(frame)));
      names.forEach(n -> findings.cameraMetric(n, "offset_ms", Math.rint(timeline.offsetMs(n))));
      return;
    }
    new OfflineFusion(alignment.rig(), names, sample, out).run(take, timeline, findings);
    names.forEach(name -> findings.cameraFlag(name, "calibrated", alignment.calibrated()));
  }

  static SortedSet<String> cameraNames(Iterable<Observation> take, Findings findings) {
    SortedSet<String> names = new TreeSet<>();
    for (Observation observation : take) {
      if (names.size() < FrameSynchronizer.MAX_CAMERAS) {
        names.add(observation.camera());
      } else if (!names.contains(observation.camera())) {
        findings.warn(
            "only the first " + FrameSynchronizer.MAX_CAMERAS + " cameras of the take were used");
      }
    }
    return names;
  }

  static void warnOfUnknownOffsets(
      OffsetTimeline timeline,
      SortedSet<String> names,
      FusionSettings settings,
      Findings findings) {
    List<String> unknown = names.stream().filter(n -> Double.isNaN(timeline.offsetMs(n))).toList();
    if (!unknown.isEmpty() && settings.maxOffsetMs() > 0) {
      findings.warn(
          unknown.size() == names.size()
              ? "the performer is too still, or the take too short, to tell the cameras' clock"
                  + " offsets, so their timestamps were taken as they are"
              : "the performer is too still in the cameras "
                  + unknown
                  + ", or moves unlike in the others, to tell their clock offsets, so their"
                  + " timestamps were taken as they are");
    }
  }

  private static void passThrough(Iterable<Observation> take, Consumer<Observation> out) {
    long lastUs = FrameSynchronizer.NEVER;
    for (Observation observation : take) {
      if (observation.timestampUs() > lastUs) {
        lastUs = observation.timestampUs();
        out.accept(observation);
      }
    }
  }

  void run(Iterable<Observation> take, OffsetTimeline timeline, Findings findings) {
    timeline.synchronize(take, this::add);
    fuseWindow();
    passes.forEach(RefinementPass::flush);
    reports.forEach((name, report) -> report.write(timeline.offsetMs(name), findings));
  }

  private void add(MultiViewFrame frame) {
    startUs = startUs == FrameSynchronizer.NEVER ? frame.timeUs() : startUs;
    if (!window.isEmpty()
        && frame.timeUs() - window.get(0).timeUs() >= BumpDetector.CHECK_INTERVAL_US) {
      fuseWindow();
    }
    window.add(frame);
  }

  private void fuseWindow() {
    List<MultiViewFrame> shared = window.stream().filter(MultiViewFrame::hasSeveralViews).toList();
    unusable = List.of();
    if (shared.size() >= BumpDetector.FRAMES_PER_CHECK) {
      checkForBumps(FrameReservoir.evenlySpaced(shared, BumpDetector.FRAMES_PER_CHECK));
    }
    for (Camera camera : corrected.cameras()) {
      CameraReport report = reports.get(camera.name());
      if (camera.relocated() && report != null && !window.isEmpty()) {
        report.recordBump(
            shifts.getOrDefault(camera.name(), 0.0), (window.get(0).timeUs() - startUs) / 1e6);
      }
    }
    CameraRig inUse = corrected.without(unusable);
    window.forEach(frame -> passes.get(0).accept(sequentialFit.fit(inUse, frame)));
    window.clear();
  }

  private void checkForBumps(List<MultiViewFrame> frames) {
    BumpDetector bumps = new BumpDetector(calibrated, corrected, frames);
    corrected = bumps.rig();
    unusable = bumps.unusable();
    shifts.putAll(bumps.shifts());
  }
}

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
 * Fuses the cameras of a whole take, in bounded memory. It reads the take for the cameras' names,
 * for their clocks, for their places, and then for the motion.
 */
public final class OfflineFusion {
  static final int SAMPLED_MOMENTS = 160;

  private static final int SWEEPS = 4;

  private final CameraRig calibrated;
  private final Map<String, CameraReport> reports = new TreeMap<>();
  private final Map<String, Double> shifts = new TreeMap<>();
  private final SequentialFit tracker = new SequentialFit(false);
  private final List<RefinementPass> sweeps = new ArrayList<>();
  private final List<MultiViewFrame> span = new ArrayList<>();
  private CameraRig studio;
  private List<String> lost = List.of();
  private long startUs = FrameSynchronizer.NEVER;

  OfflineFusion(
      CameraRig calibrated,
      SortedSet<String> names,
      List<MultiViewFrame> sample,
      Consumer<Observation> out) {
    this.calibrated = calibrated;
    studio = calibrated;
    names.forEach(name -> reports.put(name, new CameraReport(name, calibrated.camera(name))));
    inspect(FrameReservoir.spread(sample, 2 * BumpDetector.FRAMES_PER_CHECK));
    tracker.measure(studio.without(lost), sample);
    Consumer<FrameFit> next =
        scene -> {
          reports.values().forEach(report -> report.add(scene));
          out.accept(scene.observation());
        };
    for (int i = 0; i < SWEEPS; i++) {
      sweeps.add(0, new RefinementPass(tracker, next));
      next = sweeps.get(0);
    }
  }

  /** Takes all cameras' frames in time order, and gives one sequence that rises in time. */
  public static void fuse(
      Iterable<Observation> take,
      FusionSettings settings,
      @Nullable Calibration calibration,
      Consumer<Observation> out,
      Findings findings) {
    SortedSet<String> names = names(take, findings);
    if (names.size() < 2) {
      passThrough(take, out);
      return;
    }
    OffsetTimeline timeline = new OffsetTimeline(take, settings);
    List<MultiViewFrame> sample = timeline.sample(take, SAMPLED_MOMENTS);
    RigAlignment setup = RigAlignment.of(sample, names, calibration, true, findings::warn);
    warnOfClocks(timeline, names, settings, findings);
    if (sample.isEmpty() || !setup.studio().canTriangulate()) {
      findings.warn(
          "the cameras "
              + names
              + " could not be triangulated, which takes image landmarks of the same person at the"
              + " same time; their own estimates were used");
      UncalibratedFallback fallback = new UncalibratedFallback();
      timeline.align(take, moment -> out.accept(fallback.fuse(moment)));
      names.forEach(n -> findings.cameraFigure(n, "offset_ms", Math.rint(timeline.offsetMs(n))));
      return;
    }
    new OfflineFusion(setup.studio(), names, sample, out).run(take, timeline, findings);
    names.forEach(name -> findings.cameraFlag(name, "calibrated", setup.calibrated()));
  }

  static SortedSet<String> names(Iterable<Observation> take, Findings findings) {
    SortedSet<String> names = new TreeSet<>();
    for (Observation frame : take) {
      if (names.size() < FrameSynchronizer.MAX_CAMERAS) {
        names.add(frame.camera());
      } else if (!names.contains(frame.camera())) {
        findings.warn(
            "only the first " + FrameSynchronizer.MAX_CAMERAS + " cameras of the take were used");
      }
    }
    return names;
  }

  static void warnOfClocks(
      OffsetTimeline timeline,
      SortedSet<String> names,
      FusionSettings settings,
      Findings findings) {
    List<String> untold = names.stream().filter(n -> Double.isNaN(timeline.offsetMs(n))).toList();
    if (!untold.isEmpty() && settings.maxOffsetMs() > 0) {
      findings.warn(
          untold.size() == names.size()
              ? "the performer is too still, or the take too short, to tell the cameras' clock"
                  + " offsets, so their timestamps were taken as they are"
              : "the performer is too still in the cameras "
                  + untold
                  + ", or moves unlike in the others, to tell their clock offsets, so their"
                  + " timestamps were taken as they are");
    }
  }

  private static void passThrough(Iterable<Observation> take, Consumer<Observation> out) {
    long lastUs = FrameSynchronizer.NEVER;
    for (Observation frame : take) {
      if (frame.timestampUs() > lastUs) {
        lastUs = frame.timestampUs();
        out.accept(frame);
      }
    }
  }

  void run(Iterable<Observation> take, OffsetTimeline timeline, Findings findings) {
    timeline.align(take, this::add);
    fuseSpan();
    sweeps.forEach(RefinementPass::flush);
    reports.forEach((name, report) -> report.write(timeline.offsetMs(name), findings));
  }

  private void add(MultiViewFrame moment) {
    startUs = startUs == FrameSynchronizer.NEVER ? moment.timeUs() : startUs;
    if (!span.isEmpty()
        && moment.timeUs() - span.get(0).timeUs() >= BumpDetector.CHECK_INTERVAL_US) {
      fuseSpan();
    }
    span.add(moment);
  }

  private void fuseSpan() {
    List<MultiViewFrame> shared = span.stream().filter(MultiViewFrame::isShared).toList();
    lost = List.of();
    if (shared.size() >= BumpDetector.FRAMES_PER_CHECK) {
      inspect(FrameReservoir.spread(shared, BumpDetector.FRAMES_PER_CHECK));
    }
    for (Camera camera : studio.cameras()) {
      CameraReport report = reports.get(camera.name());
      if (camera.moved() && report != null && !span.isEmpty()) {
        report.moved(
            shifts.getOrDefault(camera.name(), 0.0), (span.get(0).timeUs() - startUs) / 1e6);
      }
    }
    CameraRig inUse = studio.without(lost);
    span.forEach(moment -> sweeps.get(0).accept(tracker.track(inUse, moment)));
    span.clear();
  }

  private void inspect(List<MultiViewFrame> moments) {
    BumpDetector inspection = new BumpDetector(calibrated, studio, moments);
    studio = inspection.studio();
    lost = inspection.lost();
    shifts.putAll(inspection.shifts());
  }
}

package org.bonestream.fusion;

import java.util.Locale;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Observations;
import org.bonestream.fusion.triangulate.CameraRays;
import org.bonestream.fusion.triangulate.FrameFit;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/** Collects how well one camera agreed with the fused motion over a take, for the take's record. */
final class CameraReport {
  private static final int BINS = 4096;
  private static final double BINS_PER_PIXEL = 10;

  /** A camera gets a warning if more than this fraction of its joints is rejected. */
  private static final double MAX_REJECTED_FRACTION = 0.5;

  /** A clock offset larger than this, which is about a frame, gets a warning. */
  private static final double MAX_SILENT_OFFSET_MS = 40;

  private final String camera;
  private final @Nullable Camera calibrated;

  /** The counts of reprojection errors, which give their median in bounded memory. */
  private final long[] errorHistogram = new long[BINS];

  private long frames;
  private long swappedFrames;
  private long joints;
  private long rejectedJoints;
  private double shiftMeters;
  private double bumpSeconds;

  /** {@code calibrated} is null if the camera's pose could not be found. */
  CameraReport(String camera, @Nullable Camera calibrated) {
    this.camera = camera;
    this.calibrated = calibrated;
  }

  void add(FrameFit fit) {
    Observation observation = fit.frame().observation(camera);
    if (observation == null || !Observations.showsPerson(observation)) {
      return;
    }
    frames++;
    CameraRays used = null;
    for (CameraRays view : fit.views()) {
      used = view.camera().name().equals(camera) ? view : used;
    }
    Vector3d[] body = fit.body().points();
    Vector3d residual = new Vector3d();
    for (int joint : LandmarkTree.JOINTS) {
      if (used == null ? observation.hasPixel(joint) : used.sees(joint)) {
        joints++;
        boolean inlier =
            used != null
                && used.residual(joint, body[joint], residual).length()
                    < FrameFit.OUTLIER_DISTANCE_METERS;
        rejectedJoints += inlier ? 0 : 1;
      }
    }
    if (used != null
        && (used.isSwapped(CameraRays.BodyPart.ARMS) || used.isSwapped(CameraRays.BodyPart.LEGS))) {
      swappedFrames++;
    }
    if (used != null && !used.camera().relocated()) {
      addReprojectionErrors(used, body);
    } else if (calibrated != null) {
      // The error is measured under the original calibration, so that a corrected bump still shows.
      addReprojectionErrors(new CameraRays(calibrated, observation, LandmarkTree.JOINTS), body);
    }
  }

  private void addReprojectionErrors(CameraRays view, Vector3d[] body) {
    Vector3d scratch = new Vector3d();
    for (int joint : LandmarkTree.JOINTS) {
      double residual = view.residual(joint, body[joint], scratch).length();
      double pixels = view.focalPx() * residual / body[joint].distance(view.camera().center());
      if (!Double.isNaN(pixels)) {
        errorHistogram[(int) Math.min(BINS - 1, pixels * BINS_PER_PIXEL)]++;
      }
    }
  }

  /**
   * Records the camera's first bump: how far its rays moved at the performer, and when in the take.
   */
  void recordBump(double meters, double seconds) {
    if (shiftMeters == 0) {
      shiftMeters = meters;
      bumpSeconds = seconds;
    }
  }

  /** Adds the figures and warnings to the findings. {@code offsetMs} is NaN if it is unknown. */
  void write(double offsetMs, Findings findings) {
    double rejected = (double) rejectedJoints / joints;
    findings.cameraMetric(camera, "frames", (double) frames);
    findings.cameraMetric(camera, "reprojection_error_px", medianErrorPx());
    findings.cameraMetric(camera, "offset_ms", Math.rint(offsetMs) + 0.0);
    findings.cameraMetric(camera, "rejected_share", rejected);
    findings.cameraMetric(camera, "swapped_share", (double) swappedFrames / frames);
    findings.cameraFlag(camera, "bumped", shiftMeters > 0);
    if (shiftMeters > 0) {
      findings.warn(
          String.format(
              Locale.ROOT,
              "camera %s has been bumped: its view is %.0f cm off at the performer%s. It was placed"
                  + " afresh for this take; calibrate again",
              camera,
              100 * shiftMeters,
              bumpSeconds > 0
                  ? String.format(Locale.ROOT, ", from about %.0f s", bumpSeconds)
                  : ""));
    } else if (rejected > MAX_REJECTED_FRACTION) {
      findings.warn(
          String.format(
              Locale.ROOT,
              "camera %s disagrees with the others in %.0f%% of its views, which were left out;"
                  + " check that it follows the same person and is not mirrored",
              camera,
              100 * rejected));
    }
    if (Math.abs(offsetMs) > MAX_SILENT_OFFSET_MS) {
      findings.warn(
          String.format(
              Locale.ROOT,
              "camera %s is %.0f ms %s, which was corrected",
              camera,
              Math.abs(offsetMs),
              offsetMs > 0 ? "late" : "early"));
    }
  }

  private double medianErrorPx() {
    long total = 0;
    for (long count : errorHistogram) {
      total += count;
    }
    long below = 0;
    for (int bin = 0; bin < BINS && total > 0; bin++) {
      below += errorHistogram[bin];
      if (2 * below >= total) {
        return (bin + 0.5) / BINS_PER_PIXEL;
      }
    }
    return Double.NaN;
  }
}

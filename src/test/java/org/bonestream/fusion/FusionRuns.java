package org.bonestream.fusion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.Observations;
import org.joml.Vector3d;

/** Fuses takes in memory, and does to them what goes wrong in studios. */
public final class FusionRuns {
  private FusionRuns() {}

  /** The result of an archive fusion. */
  public record Fused(List<Observation> frames, Findings findings) {
    double figure(String camera, String name) {
      return (Double) findings.cameras().get(camera).get(name);
    }

    /** The cameras that are named as bumped. */
    public List<String> bumped() {
      return findings.cameras().keySet().stream()
          .filter(camera -> Boolean.TRUE.equals(findings.cameras().get(camera).get("bumped")))
          .toList();
    }
  }

  public static Fused archive(List<Observation> take, Calibration calibration) {
    Fused fused = new Fused(new ArrayList<>(), new Findings());
    OfflineFusion.fuse(
        inOrder(take), FusionSettings.DEFAULTS, calibration, fused.frames()::add, fused.findings());
    return fused;
  }

  public static List<Observation> live(List<Observation> take, Calibration calibration) {
    List<Observation> fused = new ArrayList<>();
    LiveFusion fusion = new LiveFusion(FusionSettings.DEFAULTS, calibration);
    inOrder(take).forEach(seen -> fusion.accept(seen, fused::add));
    fusion.flush(fused::add);
    return fused;
  }

  static List<Observation> inOrder(List<Observation> frames) {
    return frames.stream()
        .sorted(
            Comparator.comparingLong(Observation::timestampUs).thenComparing(Observation::camera))
        .toList();
  }

  /** Changes one camera's frames, and drops those for which the change gives null. */
  static List<Observation> change(
      List<Observation> take, String camera, UnaryOperator<Observation> change) {
    return take.stream()
        .map(seen -> seen.camera().equals(camera) ? change.apply(seen) : seen)
        .filter(seen -> seen != null)
        .toList();
  }

  static List<Observation> delayed(List<Observation> take, String camera, long us) {
    return change(take, camera, seen -> Observations.retimed(seen, seen.timestampUs() + us));
  }

  static List<Observation> cutOff(List<Observation> take, String camera, long fromUs) {
    return change(take, camera, seen -> seen.timestampUs() < fromUs ? seen : null);
  }

  static Observation renamed(Observation seen, String camera) {
    return new Observation(
        seen.timestampUs(),
        camera,
        seen.layout(),
        seen.origin(),
        seen.depth(),
        seen.points(),
        seen.pixels(),
        seen.visibility(),
        seen.width(),
        seen.height());
  }

  /** As from a detector that gives only keypoints in the picture. */
  static Observation flat(Observation seen) {
    float[] points = new float[seen.points().length];
    Arrays.fill(points, Float.NaN);
    return new Observation(
        seen.timestampUs(),
        seen.camera(),
        seen.layout(),
        seen.origin(),
        Observation.Depth.NONE,
        points,
        seen.pixels(),
        seen.visibility(),
        seen.width(),
        seen.height());
  }

  /** As from a script that kept only the world landmarks. */
  static Observation withoutPixels(Observation seen) {
    float[] pixels = new float[seen.pixels().length];
    Arrays.fill(pixels, Float.NaN);
    return Observations.with(seen, seen.timestampUs(), seen.points(), pixels, seen.visibility());
  }

  /** The calibration with one camera moved along its own axes. */
  static Calibration shifted(Calibration calibration, String name, Vector3d by) {
    List<Camera> cameras = new ArrayList<>(calibration.cameras());
    cameras.replaceAll(camera -> camera.name().equals(name) ? shifted(camera, by) : camera);
    return new Calibration(cameras);
  }

  static Camera shifted(Camera camera, Vector3d by) {
    Vector3d centre = camera.rotation().transformTranspose(by, new Vector3d()).add(camera.centre());
    return new Camera(camera.name(), camera.lens(), camera.rotation(), centre);
  }

  static Vector3d point(Observation seen, int landmark) {
    float[] p = seen.points();
    return new Vector3d(p[3 * landmark], p[3 * landmark + 1], p[3 * landmark + 2]);
  }
}

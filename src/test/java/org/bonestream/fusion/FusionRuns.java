package org.bonestream.fusion;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Observation;
import org.bonestream.capture.normalize.OfflineNormalizer;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.testing.InProcessConverter;
import org.joml.Vector3d;

/** Runs fusion on takes in memory, and injects the faults that occur in studios. */
public final class FusionRuns {
  private FusionRuns() {}

  /** The result of an offline fusion. */
  public record FusedTake(List<Observation> frames, Findings findings) {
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

  public static FusedTake offline(List<Observation> take, Calibration calibration) {
    FusedTake fused = new FusedTake(new ArrayList<>(), new Findings());
    OfflineFusion.fuse(
        inOrder(take), FusionSettings.DEFAULTS, calibration, fused.frames()::add, fused.findings());
    return fused;
  }

  public static List<Observation> live(List<Observation> take, Calibration calibration) {
    List<Observation> fused = new ArrayList<>();
    LiveFusion fusion = new LiveFusion(FusionSettings.DEFAULTS, calibration);
    inOrder(take).forEach(observation -> fusion.accept(observation, fused::add));
    fusion.flush(fused::add);
    return fused;
  }

  /** Fuses a take of cam0 to cam2 with a cam3 added, which is cam2 calibrated 15 cm to one side. */
  static FusedTake offlineWithMiscalibratedCopy(List<Observation> take, Calibration calibration) {
    List<Observation> extended = new ArrayList<>(take);
    take.stream()
        .filter(observation -> observation.camera().equals("cam2"))
        .forEach(observation -> extended.add(renamed(observation, "cam3")));
    List<Camera> cameras = new ArrayList<>(calibration.cameras());
    cameras.add(shifted(cameras.get(2).withName("cam3"), new Vector3d(0.15, 0, 0)));
    return offline(extended, new Calibration(cameras));
  }

  /** The observations of cam0.jsonl to cam2.jsonl in a folder, in time order. */
  static List<Observation> readThreeCameras(Path folder) {
    List<Frame> frames =
        InProcessConverter.frames(
            folder.resolve("cam0.jsonl"),
            folder.resolve("cam1.jsonl"),
            folder.resolve("cam2.jsonl"));
    List<Observation> take = new ArrayList<>();
    OfflineNormalizer.convert(frames, CaptureSettings.DEFAULTS, take::add, new Findings());
    return inOrder(take);
  }

  static List<Observation> inOrder(List<Observation> frames) {
    return frames.stream()
        .sorted(
            Comparator.comparingLong(Observation::timestampUs).thenComparing(Observation::camera))
        .toList();
  }

  /** Changes one camera's observations, and drops those for which the change gives null. */
  static List<Observation> mapCamera(
      List<Observation> take, String camera, UnaryOperator<Observation> change) {
    return take.stream()
        .map(
            observation ->
                observation.camera().equals(camera) ? change.apply(observation) : observation)
        .filter(observation -> observation != null)
        .toList();
  }

  static List<Observation> delayed(List<Observation> take, String camera, long us) {
    return mapCamera(
        take, camera, observation -> observation.retimed(observation.timestampUs() + us));
  }

  static List<Observation> cutOff(List<Observation> take, String camera, long fromUs) {
    return mapCamera(
        take, camera, observation -> observation.timestampUs() < fromUs ? observation : null);
  }

  private static Observation renamed(Observation observation, String camera) {
    return new Observation(
        observation.timestampUs(),
        camera,
        observation.layout(),
        observation.origin(),
        observation.depth(),
        observation.points(),
        observation.pixels(),
        observation.visibility(),
        observation.width(),
        observation.height());
  }

  /** The observation as from a detector that gives only 2D keypoints. */
  public static Observation keypointsOnly(Observation observation) {
    float[] points = new float[observation.points().length];
    Arrays.fill(points, Float.NaN);
    return new Observation(
        observation.timestampUs(),
        observation.camera(),
        observation.layout(),
        observation.origin(),
        Observation.Depth.NONE,
        points,
        observation.pixels(),
        observation.visibility(),
        observation.width(),
        observation.height());
  }

  /** The observation as from a script that kept only the world landmarks. */
  static Observation withoutPixels(Observation observation) {
    float[] pixels = new float[observation.pixels().length];
    Arrays.fill(pixels, Float.NaN);
    return observation.withLandmarks(
        observation.timestampUs(), observation.points(), pixels, observation.visibility());
  }

  /** The calibration with one camera translated by a vector in its camera space, in metres. */
  static Calibration shifted(Calibration calibration, String name, Vector3d by) {
    List<Camera> cameras = new ArrayList<>(calibration.cameras());
    cameras.replaceAll(camera -> camera.name().equals(name) ? shifted(camera, by) : camera);
    return new Calibration(cameras);
  }

  static Camera shifted(Camera camera, Vector3d by) {
    Vector3d centre = camera.rotation().transformTranspose(by, new Vector3d()).add(camera.center());
    return new Camera(camera.name(), camera.lens(), camera.rotation(), centre);
  }

  public static Vector3d point(Observation observation, int landmark) {
    float[] p = observation.points();
    return new Vector3d(p[3 * landmark], p[3 * landmark + 1], p[3 * landmark + 2]);
  }
}

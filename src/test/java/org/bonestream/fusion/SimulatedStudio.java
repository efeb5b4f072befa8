package org.bonestream.fusion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Lens;
import org.bonestream.fusion.camera.Observations;
import org.joml.Matrix3d;
import org.joml.Vector3d;

/**
 * A simulated studio: cameras round an {@link SimulatedPerformer}, and a noisy detector on each.
 */
public final class SimulatedStudio {
  /** The cameras that {@link #filmWithFaults} spoils, each in another way. */
  public static final List<String> FAULTY = List.of("cam01", "cam04", "cam07", "cam10", "cam13");

  private static final double PIXEL_NOISE = 2;
  private static final double DEPTH_NOISE = 0.04;

  private final List<Camera> cameras = new ArrayList<>();
  private final Random random = new Random(5);

  /** The first camera looks along -Z. */
  public SimulatedStudio(int count) {
    this(count, Lens.pinhole(1280, 720, 900));
  }

  SimulatedStudio(int count, Lens lens) {
    for (int i = 0; i < count; i++) {
      double angle = (count < 3 ? 1.4 : 0.93 * 2 * Math.PI / count) * i;
      Vector3d centre = new Vector3d(4 * Math.sin(angle), 1.2 + 0.5 * (i % 3), 4 * Math.cos(angle));
      Vector3d forward = new Vector3d(0, 1, 0).sub(centre).normalize();
      Vector3d right = forward.cross(0, 1, 0, new Vector3d()).normalize();
      Matrix3d rotation = Geometry.fromRows(right, forward.cross(right, new Vector3d()), forward);
      cameras.add(new Camera("cam%02d".formatted(i), lens, rotation, centre));
    }
  }

  public Calibration calibration() {
    return new Calibration(cameras);
  }

  Camera camera(int index) {
    return cameras.get(index);
  }

  /** The performer from all cameras, in step at 30 frames a second. */
  public List<Observation> film(double seconds) {
    return film(SimulatedPerformer.PERFORMER, seconds);
  }

  List<Observation> film(SimulatedPerformer actor, double seconds) {
    List<Observation> take = new ArrayList<>();
    cameras.forEach(camera -> take.addAll(film(camera, actor, 30, 0, seconds)));
    return FusionRuns.inOrder(take);
  }

  List<Observation> film(
      Camera camera, SimulatedPerformer actor, double fps, double from, double to) {
    List<Observation> frames = new ArrayList<>();
    for (int frame = 0; from + frame / fps < to - 1e-9; frame++) {
      double seconds = from + frame / fps;
      frames.add(see(camera, actor.at(seconds), Math.round(1e6 * seconds)));
    }
    return frames;
  }

  /**
   * Takes 16 cameras. Of {@link #FAULTY}, two have been moved, one follows somebody else, one has
   * left and right exchanged, and one gives noise.
   */
  public List<Observation> filmWithFaults(double seconds) {
    List<Observation> take = new ArrayList<>();
    for (Camera camera : cameras) {
      int fault = FAULTY.indexOf(camera.name());
      Camera real =
          fault == 0 || fault == 1
              ? FusionRuns.shifted(camera, new Vector3d(0.15, 0.3 * fault, 0))
              : camera;
      SimulatedPerformer actor =
          fault == 2 ? new SimulatedPerformer(1, -1, 1, 1) : SimulatedPerformer.PERFORMER;
      for (Observation seen : film(real, actor, 30, 0, seconds)) {
        for (int i = 0; fault == 4 && i < 2 * 33; i++) {
          seen.pixels()[i] = 720 * random.nextFloat();
        }
        take.add(fault == 3 ? swapped(seen, LandmarkTree.ALL) : seen);
      }
    }
    return FusionRuns.inOrder(take);
  }

  Observation see(Camera camera, Vector3d[] body, long timestampUs) {
    float[] points = new float[3 * Landmark.COUNT];
    float[] pixels = new float[2 * Landmark.COUNT];
    float[] visibility = new float[Landmark.COUNT];
    Arrays.fill(points, Float.NaN);
    Arrays.fill(pixels, Float.NaN);
    Vector3d hips = camera.toOwn(LandmarkTree.middle(body, Landmark.LEFT_HIP));
    double[] pixel = new double[2];
    for (int i = 0; i < Layout.MEDIAPIPE33.count(); i++) {
      Vector3d own = camera.toOwn(body[i]);
      camera.lens().toPixel(own.x / own.z, own.y / own.z, pixel);
      pixels[2 * i] = (float) (pixel[0] + PIXEL_NOISE * random.nextGaussian());
      pixels[2 * i + 1] = (float) (pixel[1] + PIXEL_NOISE * random.nextGaussian());
      own.sub(hips);
      points[3 * i] = (float) own.x;
      points[3 * i + 1] = (float) -own.y;
      points[3 * i + 2] = (float) (-own.z + DEPTH_NOISE * random.nextGaussian());
      visibility[i] = 1;
    }
    return new Observation(
        timestampUs,
        camera.name(),
        Layout.MEDIAPIPE33,
        Observation.Origin.HIPS,
        Observation.Depth.DETECTED,
        points,
        pixels,
        visibility,
        camera.lens().width(),
        camera.lens().height());
  }

  static Observation swapped(Observation seen, int[] landmarks) {
    float[] points = seen.points().clone();
    float[] pixels = seen.pixels().clone();
    for (int i : landmarks) {
      System.arraycopy(seen.points(), 3 * Landmark.opposite(i), points, 3 * i, 3);
      System.arraycopy(seen.pixels(), 2 * Landmark.opposite(i), pixels, 2 * i, 2);
    }
    return Observations.with(seen, seen.timestampUs(), points, pixels, seen.visibility());
  }

  /** The mean distance of the fused joints from the performer's, in metres. */
  public static double error(List<Observation> fused) {
    return fused.stream()
        .mapToDouble(seen -> error(seen, SimulatedPerformer.PERFORMER))
        .average()
        .orElseThrow();
  }

  static double error(Observation fused, SimulatedPerformer actor) {
    Vector3d[] body = actor.at(fused.timestampUs() / 1e6);
    return Arrays.stream(LandmarkTree.JOINTS)
        .mapToDouble(joint -> FusionRuns.point(fused, joint).distance(body[joint]))
        .average()
        .orElseThrow();
  }

  /** Like {@link #error}, in a world whose origin may be anywhere on the floor. */
  public static double errorAtAnyOrigin(List<Observation> fused) {
    Vector3d shift = new Vector3d();
    for (Observation seen : fused) {
      shift
          .add(FusionRuns.point(seen, 0))
          .sub(SimulatedPerformer.PERFORMER.at(seen.timestampUs() / 1e6)[0]);
    }
    shift.div(fused.size());
    SimulatedPerformer moved = new SimulatedPerformer(shift.x, shift.z, 1, 0);
    return fused.stream().mapToDouble(seen -> error(seen, moved)).average().orElseThrow();
  }
}

package org.bonestream.fusion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Lens;
import org.joml.Matrix3d;
import org.joml.Vector3d;

/** Simulated cameras around a {@link SimulatedPerformer}, each with a noisy detector. */
public final class SimulatedStudio {
  /** The cameras in which {@link #captureWithFaults} injects a fault, each a different one. */
  public static final List<String> FAULTY = List.of("cam01", "cam04", "cam07", "cam10", "cam13");

  private static final double PIXEL_SIGMA = 2;
  private static final double DEPTH_SIGMA_METERS = 0.04;

  private final List<Camera> cameras = new ArrayList<>();
  private final Random random = new Random(5);

  /** Puts the cameras on a circle with a radius of 4 m. The first one looks along -Z. */
  public SimulatedStudio(int count) {
    this(count, Lens.pinhole(1280, 720, 900));
  }

  SimulatedStudio(int count, Lens lens) {
    for (int i = 0; i < count; i++) {
      double angle = (count < 3 ? 1.4 : 0.93 * 2 * Math.PI / count) * i;
      Vector3d center = new Vector3d(4 * Math.sin(angle), 1.2 + 0.5 * (i % 3), 4 * Math.cos(angle));
      Vector3d forward = new Vector3d(0, 1, 0).sub(center).normalize();
      Vector3d right = forward.cross(0, 1, 0, new Vector3d()).normalize();
      Matrix3d rotation = Geometry.fromRows(right, forward.cross(right, new Vector3d()), forward);
      cameras.add(new Camera("cam%02d".formatted(i), lens, rotation, center));
    }
  }

  public Calibration calibration() {
    return new Calibration(cameras);
  }

  public Camera camera(int index) {
    return cameras.get(index);
  }

  /** The default performer as all cameras see them, synchronised at 30 frames a second. */
  public List<Observation> capture(double seconds) {
    return capture(SimulatedPerformer.DEFAULT, seconds);
  }

  List<Observation> capture(SimulatedPerformer performer, double seconds) {
    List<Observation> take = new ArrayList<>();
    cameras.forEach(camera -> take.addAll(capture(camera, performer, 30, 0, seconds)));
    return FusionRuns.inOrder(take);
  }

  public List<Observation> capture(
      Camera camera, SimulatedPerformer performer, double fps, double from, double to) {
    List<Observation> observations = new ArrayList<>();
    for (int frame = 0; from + frame / fps < to - 1e-9; frame++) {
      double seconds = from + frame / fps;
      observations.add(observe(camera, performer.at(seconds), Math.round(1e6 * seconds)));
    }
    return observations;
  }

  /**
   * Needs 16 cameras. Of {@link #FAULTY}, two have been bumped, one follows another person, one has
   * left and right swapped, and one gives noise.
   */
  public List<Observation> captureWithFaults(double seconds) {
    List<Observation> take = new ArrayList<>();
    for (Camera camera : cameras) {
      int fault = FAULTY.indexOf(camera.name());
      Camera real =
          fault == 0 || fault == 1
              ? FusionRuns.shifted(camera, new Vector3d(0.15, 0.3 * fault, 0))
              : camera;
      SimulatedPerformer performer =
          fault == 2 ? new SimulatedPerformer(1, -1, 1, 1) : SimulatedPerformer.DEFAULT;
      for (Observation observation : capture(real, performer, 30, 0, seconds)) {
        for (int i = 0; fault == 4 && i < 2 * 33; i++) {
          observation.pixels()[i] = 720 * random.nextFloat();
        }
        take.add(fault == 3 ? swapped(observation, LandmarkTree.ALL) : observation);
      }
    }
    return FusionRuns.inOrder(take);
  }

  public Observation observe(Camera camera, Vector3d[] body, long timestampUs) {
    float[] points = new float[3 * Landmark.COUNT];
    float[] pixels = new float[2 * Landmark.COUNT];
    float[] visibility = new float[Landmark.COUNT];
    Arrays.fill(points, Float.NaN);
    Arrays.fill(pixels, Float.NaN);
    Vector3d hips = camera.toCameraSpace(LandmarkTree.midpoint(body, Landmark.LEFT_HIP));
    double[] pixel = new double[2];
    for (int i = 0; i < Layout.MEDIAPIPE33.count(); i++) {
      Vector3d inCamera = camera.toCameraSpace(body[i]);
      camera.lens().project(inCamera.x / inCamera.z, inCamera.y / inCamera.z, pixel);
      pixels[2 * i] = (float) (pixel[0] + PIXEL_SIGMA * random.nextGaussian());
      pixels[2 * i + 1] = (float) (pixel[1] + PIXEL_SIGMA * random.nextGaussian());
      inCamera.sub(hips);
      points[3 * i] = (float) inCamera.x;
      points[3 * i + 1] = (float) -inCamera.y;
      points[3 * i + 2] = (float) (-inCamera.z + DEPTH_SIGMA_METERS * random.nextGaussian());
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

  /** The input frame of a detector that gives this observation's pixels as 17 COCO keypoints. */
  public static Frame asCocoFrame(String performer, Observation observation) {
    Layout layout = Layout.COCO17;
    float[] image = new float[4 * layout.count()];
    for (int i = 0; i < layout.count(); i++) {
      System.arraycopy(observation.pixels(), 2 * layout.landmark(i), image, 4 * i, 2);
      image[4 * i + 2] = Float.NaN;
      image[4 * i + 3] = 0.9f;
    }
    Frame.Data data =
        new Frame.Landmarks(layout, Frame.ABSENT, image, observation.width(), observation.height());
    return new Frame(performer, observation.camera(), "", observation.timestampUs(), data);
  }

  static Observation swapped(Observation observation, int[] landmarks) {
    float[] points = observation.points().clone();
    float[] pixels = observation.pixels().clone();
    for (int i : landmarks) {
      System.arraycopy(observation.points(), 3 * Landmark.opposite(i), points, 3 * i, 3);
      System.arraycopy(observation.pixels(), 2 * Landmark.opposite(i), pixels, 2 * i, 2);
    }
    return observation.withLandmarks(
        observation.timestampUs(), points, pixels, observation.visibility());
  }

  /** The mean distance of the fused joints from the performer's, in metres. */
  public static double error(List<Observation> fused) {
    return fused.stream()
        .mapToDouble(observation -> error(observation, SimulatedPerformer.DEFAULT))
        .average()
        .orElseThrow();
  }

  static double error(Observation fused, SimulatedPerformer performer) {
    Vector3d[] body = performer.at(fused.timestampUs() / 1e6);
    return Arrays.stream(LandmarkTree.JOINTS)
        .mapToDouble(joint -> FusionRuns.point(fused, joint).distance(body[joint]))
        .average()
        .orElseThrow();
  }

  /** Like {@link #error}, in a world whose origin may be anywhere on the floor. */
  public static double errorAtAnyOrigin(List<Observation> fused) {
    int nose = Landmark.NOSE.ordinal();
    Vector3d offset = new Vector3d();
    for (Observation observation : fused) {
      offset
          .add(FusionRuns.point(observation, nose))
          .sub(SimulatedPerformer.DEFAULT.at(observation.timestampUs() / 1e6)[nose]);
    }
    offset.div(fused.size());
    SimulatedPerformer moved = new SimulatedPerformer(offset.x, offset.z, 1, 0);
    return fused.stream()
        .mapToDouble(observation -> error(observation, moved))
        .average()
        .orElseThrow();
  }
}

package org.bonestream.fusion.triangulate;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.bonestream.fusion.camera.Observations;
import org.bonestream.fusion.camera.Quantiles;
import org.joml.Matrix3d;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * The cameras that are in use, under the names that their observations carry.
 *
 * @param cameras sorted by name
 */
public record CameraRig(List<Camera> cameras) {
  public static final CameraRig EMPTY = new CameraRig(List.of());

  public static final Codec<CameraRig> CODEC =
      new Codec<>() {
        @Override
        public void write(CameraRig rig, StateIo io) throws IOException {
          io.values(rig.cameras, Camera.CODEC);
        }

        @Override
        public CameraRig read(StateIo io) throws IOException {
          List<Camera> cameras = new ArrayList<>();
          io.values(cameras, Camera.CODEC);
          return new CameraRig(cameras);
        }
      };

  public CameraRig {
    cameras = cameras.stream().sorted(Comparator.comparing(Camera::name)).toList();
  }

  /**
   * The named cameras of a calibration, in its world space and length unit.
   *
   * @throws org.bonestream.common.BadInputException if the calibration lacks one of them
   */
  public static CameraRig of(Calibration calibration, Collection<String> names) {
    return new CameraRig(calibration.select(names));
  }

  public int size() {
    return cameras.size();
  }

  public boolean canTriangulate() {
    return size() > 1;
  }

  public List<String> names() {
    return cameras.stream().map(Camera::name).toList();
  }

  public @Nullable Camera camera(String name) {
    for (Camera camera : cameras) {
      if (camera.name().equals(name)) {
        return camera;
      }
    }
    return null;
  }

  /** Adds a camera, or replaces the one of its name. */
  public CameraRig with(Camera camera) {
    List<Camera> changed = new ArrayList<>(without(List.of(camera.name())).cameras);
    changed.add(camera);
    return new CameraRig(changed);
  }

  public CameraRig without(Collection<String> names) {
    return new CameraRig(
        cameras.stream().filter(camera -> !names.contains(camera.name())).toList());
  }

  public CameraRig map(UnaryOperator<Camera> change) {
    return new CameraRig(cameras.stream().map(change).toList());
  }

  public CameraRig scaled(double factor) {
    return map(camera -> camera.transformed(new Matrix3d(), new Vector3d(), factor));
  }

  /**
   * The rays to the given landmarks, for each camera of this rig that sees a person in the frame.
   */
  public List<CameraRays> views(MultiViewFrame frame, int[] landmarks) {
    List<CameraRays> views = new ArrayList<>();
    for (Observation observation : frame.observations()) {
      Camera camera = camera(observation.camera());
      if (camera != null && Observations.showsPerson(observation)) {
        views.add(new CameraRays(camera, observation, landmarks));
      }
    }
    return views;
  }

  /** The performer's main joints in each frame. The rig must be in metres. */
  public List<Vector3d[]> triangulate(List<MultiViewFrame> frames) {
    return frames.stream()
        .map(frame -> Triangulation.robust(views(frame, LandmarkTree.JOINTS), LandmarkTree.JOINTS))
        .toList();
  }

  /** The performer's height in this rig's length unit, whatever that is; NaN if it is unknown. */
  public double performerHeight(List<MultiViewFrame> frames) {
    return LandmarkTree.height(
        frames.stream()
            .map(frame -> Triangulation.leastSquares(views(frame, LandmarkTree.JOINTS)))
            .toList());
  }

  /**
   * Each camera's median distance between its rays and the triangulated joints, in metres. A camera
   * that shares no joint with another has no entry.
   */
  public Map<String, Double> medianResiduals(List<MultiViewFrame> frames) {
    return medianResiduals(frames, false);
  }

  /** With {@code repairSwaps}, a view's swapped left and right do not count as a residual. */
  public Map<String, Double> medianResiduals(List<MultiViewFrame> frames, boolean repairSwaps) {
    Map<String, Quantiles> byCamera = new TreeMap<>();
    for (MultiViewFrame frame : frames) {
      List<CameraRays> views = views(frame, LandmarkTree.JOINTS);
      Vector3d[] body = Triangulation.robust(views, LandmarkTree.JOINTS);
      if (repairSwaps && OutlierViews.repairSwaps(views, body)) {
        body = Triangulation.robust(views, LandmarkTree.JOINTS);
      }
      for (CameraRays view : views) {
        view.addResiduals(
            body, byCamera.computeIfAbsent(view.camera().name(), name -> new Quantiles()));
      }
    }
    Map<String, Double> medians = new TreeMap<>();
    byCamera.forEach(
        (name, residuals) -> {
          if (residuals.count() > 0) {
            medians.put(name, residuals.median());
          }
        });
    return medians;
  }

  /** The mean of the cameras' {@link #medianResiduals}; infinite if there are none. */
  public double meanResidual(List<MultiViewFrame> frames) {
    return medianResiduals(frames).values().stream()
        .mapToDouble(Double::doubleValue)
        .average()
        .orElse(Double.POSITIVE_INFINITY);
  }
}

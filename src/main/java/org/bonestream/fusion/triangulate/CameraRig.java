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
 * The cameras that are in use, under the names that their frames carry.
 *
 * @param cameras in the order of their names
 */
public record CameraRig(List<Camera> cameras) {
  public static final CameraRig EMPTY = new CameraRig(List.of());

  public static final Codec<CameraRig> CODEC =
      new Codec<>() {
        @Override
        public void write(CameraRig studio, StateIo io) throws IOException {
          io.values(studio.cameras, Camera.CODEC);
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
    return map(camera -> camera.inWorld(new Matrix3d(), new Vector3d(), factor));
  }

  /** The views of those cameras that are here and see somebody. */
  public List<CameraRays> views(MultiViewFrame moment, int[] landmarks) {
    List<CameraRays> views = new ArrayList<>();
    for (Observation frame : moment.frames()) {
      Camera camera = camera(frame.camera());
      if (camera != null && Observations.showsSomebody(frame)) {
        views.add(new CameraRays(camera, frame, landmarks));
      }
    }
    return views;
  }

  /** The performer's joints at each moment. */
  public List<Vector3d[]> bodies(List<MultiViewFrame> moments) {
    return moments.stream()
        .map(
            moment -> Triangulation.robust(views(moment, LandmarkTree.JOINTS), LandmarkTree.JOINTS))
        .toList();
  }

  /** The performer's height in this world's unit, whatever that is. */
  public double height(List<MultiViewFrame> moments) {
    return LandmarkTree.height(
        moments.stream()
            .map(moment -> Triangulation.plain(views(moment, LandmarkTree.JOINTS)))
            .toList());
  }

  /**
   * Each camera's median distance between its rays and the triangulated joints, in metres. A camera
   * that shares no joint with another has no entry.
   */
  public Map<String, Double> misses(List<MultiViewFrame> moments) {
    return misses(moments, false);
  }

  /** If {@code eitherSide}, a view is not blamed for having left and right exchanged. */
  public Map<String, Double> misses(List<MultiViewFrame> moments, boolean eitherSide) {
    Map<String, Quantiles> all = new TreeMap<>();
    for (MultiViewFrame moment : moments) {
      List<CameraRays> views = views(moment, LandmarkTree.JOINTS);
      Vector3d[] body = Triangulation.robust(views, LandmarkTree.JOINTS);
      if (eitherSide && OutlierViews.repairSides(views, body)) {
        body = Triangulation.robust(views, LandmarkTree.JOINTS);
      }
      for (CameraRays view : views) {
        view.addMisses(body, all.computeIfAbsent(view.camera().name(), name -> new Quantiles()));
      }
    }
    Map<String, Double> medians = new TreeMap<>();
    all.forEach(
        (name, misses) -> {
          if (misses.count() > 0) {
            medians.put(name, misses.median());
          }
        });
    return medians;
  }

  /** The mean of {@link #misses}; infinite if there are none. */
  public double miss(List<MultiViewFrame> moments) {
    return misses(moments).values().stream()
        .mapToDouble(Double::doubleValue)
        .average()
        .orElse(Double.POSITIVE_INFINITY);
  }
}

package org.bonestream.fusion;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.bonestream.capture.Observation;
import org.bonestream.common.Codec;
import org.bonestream.common.StateIo;
import org.joml.Matrix3d;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * The cameras that are in use, under the names that their frames carry.
 *
 * @param cameras in the order of their names
 */
record Studio(List<Camera> cameras) {
  static final Studio EMPTY = new Studio(List.of());

  static final Codec<Studio> CODEC =
      new Codec<>() {
        @Override
        public void write(Studio studio, StateIo io) throws IOException {
          io.values(studio.cameras, Camera.CODEC);
        }

        @Override
        public Studio read(StateIo io) throws IOException {
          List<Camera> cameras = new ArrayList<>();
          io.values(cameras, Camera.CODEC);
          return new Studio(cameras);
        }
      };

  Studio {
    cameras = cameras.stream().sorted(Comparator.comparing(Camera::name)).toList();
  }

  int size() {
    return cameras.size();
  }

  boolean canTriangulate() {
    return size() > 1;
  }

  List<String> names() {
    return cameras.stream().map(Camera::name).toList();
  }

  @Nullable Camera camera(String name) {
    for (Camera camera : cameras) {
      if (camera.name().equals(name)) {
        return camera;
      }
    }
    return null;
  }

  /** Adds a camera, or replaces the one of its name. */
  Studio with(Camera camera) {
    List<Camera> changed = new ArrayList<>(without(List.of(camera.name())).cameras);
    changed.add(camera);
    return new Studio(changed);
  }

  Studio without(Collection<String> names) {
    return new Studio(cameras.stream().filter(camera -> !names.contains(camera.name())).toList());
  }

  Studio map(UnaryOperator<Camera> change) {
    return new Studio(cameras.stream().map(change).toList());
  }

  Studio scaled(double factor) {
    return map(camera -> camera.inWorld(new Matrix3d(), new Vector3d(), factor));
  }

  /** The views of those cameras that are here and see somebody. */
  List<View> views(Moment moment, int[] landmarks) {
    List<View> views = new ArrayList<>();
    for (Observation frame : moment.frames()) {
      Camera camera = camera(frame.camera());
      if (camera != null && Moment.showsSomebody(frame)) {
        views.add(new View(camera, frame, landmarks));
      }
    }
    return views;
  }

  /** The performer's joints at each moment. */
  List<Vector3d[]> bodies(List<Moment> moments) {
    return moments.stream()
        .map(moment -> Triangulation.robust(views(moment, Anatomy.JOINTS), Anatomy.JOINTS))
        .toList();
  }

  /** The performer's height in this world's unit, whatever that is. */
  double height(List<Moment> moments) {
    return Anatomy.height(
        moments.stream()
            .map(moment -> Triangulation.plain(views(moment, Anatomy.JOINTS)))
            .toList());
  }

  /**
   * Each camera's median distance between its rays and the triangulated joints, in metres. A camera
   * that shares no joint with another has no entry.
   */
  Map<String, Double> misses(List<Moment> moments) {
    return misses(moments, false);
  }

  /** If {@code eitherSide}, a view is not blamed for having left and right exchanged. */
  Map<String, Double> misses(List<Moment> moments, boolean eitherSide) {
    Map<String, Numbers> all = new TreeMap<>();
    for (Moment moment : moments) {
      List<View> views = views(moment, Anatomy.JOINTS);
      Vector3d[] body = Triangulation.robust(views, Anatomy.JOINTS);
      if (eitherSide && Screening.repairSides(views, body)) {
        body = Triangulation.robust(views, Anatomy.JOINTS);
      }
      for (View view : views) {
        view.addMisses(body, all.computeIfAbsent(view.camera.name(), name -> new Numbers()));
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
  double miss(List<Moment> moments) {
    return misses(moments).values().stream()
        .mapToDouble(Double::doubleValue)
        .average()
        .orElse(Double.POSITIVE_INFINITY);
  }
}

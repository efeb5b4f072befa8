package org.bonestream.fusion.camera;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.bonestream.capture.Observation;
import org.bonestream.common.BadInputException;
import org.joml.Vector2d;

/**
 * The intrinsics and extrinsics of a studio's cameras, in the world space and length unit of their
 * file. The up direction and the unit are found later, from a performer. Instances are immutable.
 */
public final class Calibration implements Serializable {
  private static final long serialVersionUID = 1;

  private final Camera[] cameras;
  private final String[] labels;

  public Calibration(List<Camera> cameras) {
    this(cameras, cameras.stream().map(Camera::name).toList());
  }

  /** The labels are the keys of the cameras' tables in the file, which serve as second names. */
  Calibration(List<Camera> cameras, List<String> labels) {
    this.cameras = cameras.toArray(Camera[]::new);
    this.labels = labels.toArray(String[]::new);
  }

  public List<Camera> cameras() {
    return List.of(cameras);
  }

  /** The cameras' names, in the file's order. */
  public List<String> names() {
    return Arrays.stream(cameras).map(Camera::name).toList();
  }

  /**
   * Checks that each of a recording's cameras is in the calibration. A lone camera without a name
   * passes, as it needs none.
   *
   * @throws BadInputException listing both sets of names, if one is not
   */
  public void requireCameras(Collection<String> cameraNames) {
    if (!cameraNames.stream().allMatch(String::isEmpty)) {
      select(cameraNames);
    }
  }

  /**
   * The tangent of half the field of view across the diagonal of an observation's image, or 0 if
   * its camera is not here.
   */
  public double halfDiagonalTangent(Observation observation) {
    List<Integer> indices =
        cameras.length == 1
            ? List.of(0)
            : CameraNames.match(List.of(observation.camera()), List.of(names(), List.of(labels)));
    if (indices == null) {
      return 0;
    }
    Lens lens = cameras[indices.get(0)].lens().scaledTo(observation);
    return Vector2d.length(observation.width() / lens.fx(), observation.height() / lens.fy()) / 2;
  }

  /**
   * The named cameras, sorted by those names and renamed to them. It throws like {@link
   * #requireCameras}.
   */
  public List<Camera> select(Collection<String> cameraNames) {
    List<String> wanted = cameraNames.stream().distinct().sorted().toList();
    List<Integer> indices = CameraNames.match(wanted, List.of(names(), List.of(labels)));
    if (indices == null) {
      throw new BadInputException(
          "the recording has cameras " + wanted + ", but the calibration has " + names());
    }
    List<Camera> matched = new ArrayList<>();
    for (int i = 0; i < wanted.size(); i++) {
      matched.add(cameras[indices.get(i)].withName(wanted.get(i)));
    }
    return matched;
  }
}

package org.bonestream.fusion;

import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import org.bonestream.common.BadInputException;

/** The lenses and places of a studio's cameras. Immutable. */
public final class Calibration implements Serializable {
  private static final long serialVersionUID = 1;

  private final Camera[] cameras;

  Calibration(List<Camera> cameras) {
    this.cameras = cameras.toArray(Camera[]::new);
  }

  List<Camera> cameras() {
    return List.of(cameras);
  }

  /** The cameras' names, in the file's order. */
  public List<String> names() {
    return cameras().stream().map(Camera::name).toList();
  }

  /**
   * Checks that each of a recording's cameras is in the calibration.
   *
   * @throws BadInputException listing both sets of names, if one is not
   */
  public void match(Collection<String> cameraNames) {
    if (!names().containsAll(cameraNames)) {
      throw new BadInputException(
          "the recording has cameras " + cameraNames + ", but the calibration has " + names());
    }
  }
}

package org.bonestream.solve;

import org.bonestream.capture.Frame;

/**
 * Selects the solver for a frame. All frames of a take are of one kind. The constants are stored by
 * name.
 */
public enum SourceKind {
  LANDMARKS,
  SENSORS,
  JOINTS;

  public static SourceKind of(Frame frame) {
    if (frame.data() instanceof Frame.Inertial) {
      return SENSORS;
    }
    return frame.data() instanceof Frame.Joints ? JOINTS : LANDMARKS;
  }
}

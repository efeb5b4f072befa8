package org.bonestream.detect;

import java.util.Locale;

/** The three landmark models of MediaPipe Pose, from the fastest to the most accurate. */
public enum DetectorSize {
  LITE("f17bfbecadb61c3be1baa8b8d851cc6619c870a87167b32848ad20db306b9d61"),
  FULL("e9a5c5cb17f736fafd4c2ec1da3b3d331d6edbe8a0d32395855aeb2cdfd64b9f"),
  HEAVY("59e42d71bcd44cbdbabc419f0ff76686595fd265419566bd4009ef703ea8e1fe");

  final String sha256;

  DetectorSize(String sha256) {
    this.sha256 = sha256;
  }

  String fileName() {
    return "pose_landmark_" + name().toLowerCase(Locale.ROOT) + ".tflite";
  }
}

package org.bonestream.cli.options;

import picocli.CommandLine.Option;

/** How frames are converted to model space and solved. */
public final class SolveFlags extends SettingFlags {
  @Option(
      names = "--arkit-neutral",
      paramLabel = "FILE",
      description = "The neutral skeleton of the device that ran ARKit.")
  void arkitNeutral(String file) {
    set("arkit.neutral", file);
  }

  @Option(
      names = "--smoothing",
      paramLabel = "MODE",
      description = "offline (default), live or off.")
  void smoothing(String mode) {
    set("solve.smoothing", mode);
  }

  @Option(
      names = "--strength",
      paramLabel = "N",
      description = "How much to smooth, 0.1 to 10 (default: 1).")
  void strength(String strength) {
    set("solve.strength", strength);
  }

  @Option(
      names = "--fov",
      paramLabel = "DEGREES",
      description =
          "A single camera's field of view, across the diagonal (default: found from the take).")
  void fieldOfView(String degrees) {
    set("solve.field_of_view", degrees);
  }

  @Option(
      names = "--height",
      paramLabel = "METRES",
      description = "The performer's true height, such as 1.64.")
  void height(String meters) {
    set("solve.height", meters);
  }

  @Option(
      names = "--cameras",
      paramLabel = "HOW",
      description = "together: a folder's recordings are views of one take; apart: they are not.")
  void cameras(String how) {
    set("input.cameras", how);
  }

  @Option(names = "--mirror", description = "The image was mirrored, as a selfie camera's is.")
  void mirror(boolean mirrored) {
    set("capture.mirror", Boolean.toString(mirrored));
  }

  @Option(
      names = "--image-size",
      paramLabel = "WxH",
      description = "The image's size in pixels, such as 720x1280.")
  void imageSize(String size) {
    set("capture.image_size", size);
  }

  @Option(names = "--units", paramLabel = "UNIT", description = "Of world landmarks: m, cm or mm.")
  void units(String unit) {
    set("capture.units", unit);
  }

  @Option(
      names = "--up",
      paramLabel = "AXIS",
      description = "The input's up axis, such as z or -y.")
  void up(String axis) {
    set("capture.up", axis);
  }
}

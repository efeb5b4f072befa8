package org.bonestream.cli.options;

import picocli.CommandLine.Option;

/** What a reader of files needs to know, also where another process does the solve. */
public final class ReadingFlags extends SettingFlags {
  @Option(
      names = "--fps",
      paramLabel = "N",
      description = "The rate of input with no timestamps; a solve resamples other input to it.")
  void fps(String value) {
    set("input.fps", value);
  }

  @Option(
      names = "--detector",
      paramLabel = "SIZE",
      description = "The model for videos and pictures: lite, full (default) or heavy.")
  void detector(String value) {
    set("input.detector", value);
  }

  @Option(
      names = "--layout",
      paramLabel = "NAME",
      description = "The order of the points, such as body25b.")
  void layout(String value) {
    set("input.layout", value);
  }

  @Option(names = "--calibration", paramLabel = "FILE", description = "The cameras' calibration.")
  void calibration(String value) {
    set("fusion.calibration", value);
  }
}

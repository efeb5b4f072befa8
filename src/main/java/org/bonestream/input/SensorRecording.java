package org.bonestream.input;

import java.nio.file.Path;
import java.util.List;

/** Six inertial sensors' arrays: see {@link SensorArrays}. */
record SensorRecording(String name, String performer, List<String> paths, long bytes)
    implements Recording {
  @Override
  public List<Path> files() {
    return paths.stream().map(Path::of).toList();
  }

  @Override
  public void read(InputSettings settings, RecordingSink sink) {
    SensorArrays.read(files(), performer, settings, sink);
  }
}

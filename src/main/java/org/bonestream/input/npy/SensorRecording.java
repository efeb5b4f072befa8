package org.bonestream.input.npy;

import java.nio.file.Path;
import java.util.List;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Recording;
import org.bonestream.input.RecordingSink;

/** A recording of six inertial sensors, which {@link SensorArrays} reads. */
public record SensorRecording(String name, String performer, List<String> paths, long bytes)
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

package org.bonestream.input;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.raw.ReadErrors;

/**
 * Where one camera's landmarks lie: a file, or a file for each frame. Paths are text, to serialise.
 */
sealed interface CameraSource extends Serializable permits CameraSource.Single, FrameFiles {
  /** The file, or the folder with what tells these frames from others in it. */
  Path label();

  List<Path> files();

  void read(RawRecording dump);

  /** One file with all frames. */
  record Single(String path) implements CameraSource {
    @Override
    public Path label() {
      return Path.of(path);
    }

    @Override
    public List<Path> files() {
      return List.of(label());
    }

    @Override
    public void read(RawRecording dump) {
      Path file = label();
      ReadErrors.reading(
          file,
          () -> {
            FileKind.of(file).read(file, dump);
            return file;
          });
    }
  }
}

package org.bonestream.input;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.raw.ReadErrors;

/**
 * The files that hold one camera's landmarks: a single file, or a file for each frame. Paths are
 * kept as strings, because {@link Path} is not serializable.
 */
sealed interface CameraSource extends Serializable
    permits CameraSource.Single, FrameFiles, VideoSource {
  /**
   * The path that names the source: its file, or its folder followed by what tells these frames
   * from others in that folder.
   */
  Path label();

  List<Path> files();

  void read(RawRecording recording);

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
    public void read(RawRecording recording) {
      Path file = label();
      ReadErrors.reading(
          file,
          () -> {
            FileKind.of(file).read(file, recording);
            return file;
          });
    }
  }
}

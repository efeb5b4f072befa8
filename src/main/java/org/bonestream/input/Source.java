package org.bonestream.input;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;

/**
 * Where one camera's landmarks lie: a file, or a file for each frame. Paths are text, to serialise.
 */
sealed interface Source extends Serializable permits Source.Single, FrameFiles {
  /** The file, or the folder with what tells these frames from others in it. */
  Path label();

  List<Path> files();

  void read(Dump dump);

  /** One file with all frames. */
  record Single(String path) implements Source {
    @Override
    public Path label() {
      return Path.of(path);
    }

    @Override
    public List<Path> files() {
      return List.of(label());
    }

    @Override
    public void read(Dump dump) {
      Path file = label();
      Failures.reading(
          file,
          () -> {
            FileKind.of(file).read(file, dump);
            return file;
          });
    }
  }
}

package org.bonestream.input.messages;

import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Recording;
import org.bonestream.input.RecordingSink;
import org.bonestream.input.raw.FrameSource;
import org.jspecify.annotations.Nullable;

/**
 * A recording that consists of files of the product's own messages.
 *
 * @param cameras each camera's files, one after the other in time
 * @param take a name that tells this recording's takes from those of the same performer's other
 *     recordings; empty if there are none
 */
record MessageRecording(
    String name, String performer, List<List<String>> cameras, String take, long bytes)
    implements Recording {
  @Override
  public List<Path> files() {
    return cameras.stream().flatMap(List::stream).map(Path::of).toList();
  }

  @Override
  public boolean multiCamera() {
    return cameras.size() > 1;
  }

  @Override
  public void read(InputSettings settings, RecordingSink sink) {
    List<CameraFiles> sources =
        cameras.stream().map(paths -> new CameraFiles(paths.iterator(), settings, sink)).toList();
    try {
      if (FrameSource.merge(sources, sink::frame) == 0) {
        throw new BadInputException(name + ": no line is a usable message");
      }
    } finally {
      sources.forEach(CameraFiles::close);
    }
  }

  private final class CameraFiles implements FrameSource {
    private final Iterator<String> paths;
    private final InputSettings settings;
    private final RecordingSink sink;
    private @Nullable MessageFile file;
    private String camera = "";

    CameraFiles(Iterator<String> paths, InputSettings settings, RecordingSink sink) {
      this.settings = settings;
      this.paths = paths;
      this.sink = sink;
    }

    @Override
    public @Nullable Frame next() {
      Frame frame = file == null ? null : file.next();
      while (frame == null && paths.hasNext()) {
        close();
        file = new MessageFile(Path.of(paths.next()), settings, sink::reject);
        frame = file.next();
      }
      if (frame == null) {
        return null;
      }
      if (frame.isEnd()) {
        // The end of one camera's file must not cut the other cameras off.
        return multiCamera() && frame.camera().isEmpty()
            ? Frame.end(frame.performer(), camera)
            : frame;
      }
      camera = frame.camera();
      if (take.isEmpty()) {
        return frame;
      }
      String named = frame.take().isEmpty() ? take : frame.take() + "-" + take;
      return frame.withTake(named);
    }

    void close() {
      if (file != null) {
        file.close();
      }
    }
  }
}

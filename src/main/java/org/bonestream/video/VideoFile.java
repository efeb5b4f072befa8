package org.bonestream.video;

import java.nio.file.Path;
import java.util.List;

/** A video file as footage. The path is text, because {@link Path} is not serializable. */
public record VideoFile(String path) implements Footage {
  @Override
  public List<Path> files() {
    return List.of(Path.of(path));
  }

  @Override
  public VideoIndex index() {
    return VideoIndex.of(Path.of(path));
  }

  @Override
  public FootageSegment from(long timestampUs) {
    VideoSegment start = VideoSegment.whole(path);
    for (FootageSegment each : index().segments()) {
      if (each instanceof VideoSegment segment && segment.fromUs() <= timestampUs) {
        start = segment;
      }
    }
    return start.between(timestampUs, Long.MAX_VALUE);
  }
}

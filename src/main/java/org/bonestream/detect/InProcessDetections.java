package org.bonestream.detect;

import java.util.function.Consumer;
import org.bonestream.video.Damage;
import org.bonestream.video.FootageSegment;
import org.bonestream.video.VideoSegment;
import org.jspecify.annotations.Nullable;

/** Detects on the calling thread, for the commands that run no Flink job. */
public final class InProcessDetections implements Detections {
  private static final long serialVersionUID = 1;

  private final DetectorSize size;
  private final String givenModels;
  private transient @Nullable PoseModels models;

  /** It is kept between the segments of a video, since it can go on with their decoder. */
  private transient @Nullable PoseTracker idle;

  /** See {@link ModelStore#load}. The models are loaded when the first video is read. */
  public InProcessDetections(DetectorSize size, String givenModels) {
    this.size = size;
    this.givenModels = givenModels;
  }

  @Override
  public synchronized Damage read(
      FootageSegment segment, Consumer<DetectedFrame> out, Consumer<String> notes) {
    if (models == null) {
      models = ModelStore.ofUser().load(size, givenModels, notes);
    }
    PoseTracker tracker = idle == null ? new PoseTracker(models) : idle;
    idle = null;
    try {
      Damage damage = tracker.track(segment, out);
      if (segment instanceof VideoSegment video && video.untilUs() != Long.MAX_VALUE) {
        idle = tracker;
      }
      return damage;
    } finally {
      if (idle == null) {
        tracker.close();
      }
    }
  }
}

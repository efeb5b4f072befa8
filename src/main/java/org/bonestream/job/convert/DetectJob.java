package org.bonestream.job.convert;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.api.common.functions.RichFlatMapFunction;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.CloseableIterator;
import org.apache.flink.util.Collector;
import org.bonestream.common.BadInputException;
import org.bonestream.detect.PoseModels;
import org.bonestream.detect.PoseTracker;
import org.bonestream.video.Footage;
import org.bonestream.video.FootageSegment;
import org.bonestream.video.VideoIndex;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The job that finds the landmarks in videos and pictures before they are converted. Its unit of
 * work is a segment, so one long video keeps all tasks busy.
 */
final class DetectJob {
  private static final int FRAMES_A_REPORT = 10;

  private final List<FootageSegment> segments = new ArrayList<>();
  private long frames;

  /** Emits how many frames it has done since it last did so. */
  private static final class DetectFunction extends RichFlatMapFunction<Integer, Integer> {
    private static final long serialVersionUID = 1;

    private final List<FootageSegment> segments;
    private final PoseModels models;
    private final StagedDetections staged;
    private transient @Nullable PoseTracker tracker;
    private transient int unreported;

    DetectFunction(List<FootageSegment> segments, PoseModels models, StagedDetections staged) {
      this.segments = segments;
      this.models = models;
      this.staged = staged;
    }

    @Override
    public void flatMap(Integer number, Collector<Integer> progress) throws IOException {
      if (tracker == null) {
        tracker = new PoseTracker(models);
      }
      staged.write(
          segments.get(number),
          tracker,
          () -> {
            if (++unreported == FRAMES_A_REPORT) {
              progress.collect(unreported);
              unreported = 0;
            }
          });
    }

    @Override
    public void close() {
      if (tracker != null) {
        tracker.close();
      }
    }
  }

  /** A video that cannot be opened is left out. Reading its recording reports that later. */
  void add(Footage footage) {
    try {
      VideoIndex index = footage.index();
      segments.addAll(index.segments());
      frames += index.frames();
    } catch (BadInputException e) {
      LoggerFactory.getLogger(DetectJob.class).debug("Nothing to detect", e);
    }
  }

  int segments() {
    return segments.size();
  }

  void run(
      StreamExecutionEnvironment flink,
      String name,
      PoseModels models,
      StagedDetections staged,
      ConvertJob.Listener listener)
      throws Exception {
    long done = 0;
    listener.detected(done, frames);
    try (CloseableIterator<Integer> progress =
        flink
            .fromData(IntStream.range(0, segments.size()).boxed().toList(), Types.INT)
            .name("segments")
            .rebalance()
            .flatMap(new DetectFunction(segments, models, staged), Types.INT)
            .name("detect")
            .executeAndCollect(name)) {
      while (progress.hasNext()) {
        done += progress.next();
        listener.detected(Math.min(done, frames - 1), frames);
      }
    }
    listener.detected(frames, frames);
  }
}

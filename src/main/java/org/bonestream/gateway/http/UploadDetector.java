package org.bonestream.gateway.http;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bonestream.common.BadInputException;
import org.bonestream.common.state.Spool;
import org.bonestream.detect.DetectedFrame;
import org.bonestream.detect.Detections;
import org.bonestream.detect.ModelStore;
import org.bonestream.detect.PoseModels;
import org.bonestream.detect.PoseTracker;
import org.bonestream.gateway.VideoInput;
import org.bonestream.video.Damage;
import org.bonestream.video.Footage;
import org.bonestream.video.FootageSegment;
import org.bonestream.video.VideoIndex;
import org.jspecify.annotations.Nullable;

/**
 * Detects the landmarks in one upload's videos. It works a few segments ahead of the reader, so one
 * video uses several cores and its memory does not grow with its length.
 */
final class UploadDetector implements AutoCloseable {
  /** Each thread holds a decoder and the models. */
  private static final int MAX_THREADS = 4;

  /** Half of the cores are left to live frames and the job. */
  static final int CORES = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);

  private static final int THREADS = Math.min(MAX_THREADS, CORES);

  private record DetectedSegment(Spool<DetectedFrame> frames, Damage damage) {}

  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
  private final List<FootageSegment> segments = new ArrayList<>();
  private final Map<FootageSegment, Future<DetectedSegment>> started = new HashMap<>();

  /** Of the segments that are being detected, or wait for their reader. */
  private final Set<Spool<DetectedFrame>> spools = ConcurrentHashMap.newKeySet();

  private final VideoInput input;
  private final Semaphore cores;
  private final Runnable onImage;
  private @Nullable PoseModels models;

  /**
   * @param cores shared by all uploads, which take turns with each image, so that a short video
   *     does not wait for a long one
   */
  UploadDetector(VideoInput input, Semaphore cores, Runnable onImage) {
    this.input = input;
    this.cores = cores;
    this.onImage = onImage;
  }

  /** Announces the next footage that will be read, and returns its number of images. */
  long add(Footage footage) {
    try {
      VideoIndex index = footage.index();
      segments.addAll(index.segments());
      return index.frames();
    } catch (BadInputException reportedWhenRead) {
      return 0;
    }
  }

  /** See {@link Detections#read}. Throws {@link CancellationException} if it is interrupted. */
  Damage read(FootageSegment segment, Consumer<DetectedFrame> out, Consumer<String> notes) {
    if (models == null) {
      models = ModelStore.ofUser().load(input.detector(), input.models(), notes);
    }
    PoseModels loaded = models;
    Stream.concat(
            Stream.of(segment),
            segments.stream().skip(segments.indexOf(segment) + 1L).limit(THREADS))
        .forEach(
            next ->
                started.computeIfAbsent(
                    next, unused -> threads.submit(() -> detect(next, loaded))));
    try {
      DetectedSegment detected = Objects.requireNonNull(started.remove(segment)).get();
      try (Spool<DetectedFrame> frames = detected.frames) {
        spools.remove(frames);
        frames.forEach(out);
      }
      return detected.damage;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }

  private DetectedSegment detect(FootageSegment segment, PoseModels loaded) {
    Spool<DetectedFrame> frames = new Spool<>(DetectedFrame.CODEC);
    spools.add(frames);
    cores.acquireUninterruptibly();
    try (PoseTracker tracker = new PoseTracker(loaded)) {
      Damage damage =
          tracker.track(
              segment,
              frame -> {
                if (Thread.currentThread().isInterrupted()) {
                  throw new CancellationException();
                }
                frames.add(frame);
                onImage.run();
                cores.release();
                cores.acquireUninterruptibly();
              });
      return new DetectedSegment(frames, damage);
    } finally {
      cores.release();
    }
  }

  /** Waits for the threads, which stop at their next image, so that the files can be deleted. */
  @Override
  public void close() {
    threads.shutdownNow();
    boolean interrupted = false;
    while (!threads.isTerminated()) {
      try {
        var unused = threads.awaitTermination(1, TimeUnit.MINUTES);
      } catch (InterruptedException cancelled) {
        interrupted = true;
      }
    }
    spools.forEach(Spool::close);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}

package org.bonestream.acquisition;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.bonestream.common.BadInputException;
import org.bonestream.detect.ModelStore;
import org.bonestream.detect.PoseModels;
import org.bonestream.input.InputSettings;

/**
 * Captures one performer: each camera detects on a thread of its own, and all stamp their frames by
 * one clock. That clock starts at Unix time, and does not follow later steps of the system's clock.
 */
public final class CaptureSession implements AutoCloseable {
  private static final long POLL_MS = 50;
  private static final Duration OUTAGE = Duration.ofSeconds(3);

  /** How long the last frames may wait for their destination, once the user has asked to stop. */
  private static final long GRACE_NANOS = 10_000_000_000L;

  private final List<NamedSource> sources;
  private final FrameTransport transport;
  private final CaptureListener listener;
  private final FrameOutbox outbox;
  private final TakeSender sender;
  private final List<CameraLoop> cameras = new ArrayList<>();
  private final List<CompletableFuture<Boolean>> running = new ArrayList<>();
  private volatile boolean stopped;
  private boolean destinationAway;

  /** {@code take} is empty to let the job name it. */
  public CaptureSession(
      List<NamedSource> sources,
      String performer,
      String take,
      FrameTransport transport,
      CaptureListener listener) {
    this.sources = sources;
    this.transport = transport;
    this.listener = listener;
    outbox = new FrameOutbox(transport, listener, Path.of(""), FrameOutbox.CAPACITY);
    sender = new TakeSender(performer, take, outbox::add, listener);
  }

  /**
   * Loads the models, opens the sources and starts them together. Throws {@link BadInputException},
   * with nothing sent, if one of them cannot be opened.
   */
  public void start(InputSettings input) {
    PoseModels models = ModelStore.ofUser().load(input.detector(), input.models(), listener::note);
    for (NamedSource source : sources) {
      cameras.add(new CameraLoop(source, models, sender, listener, () -> stopped));
    }
    cameras.forEach(CameraLoop::open);
    sources.forEach(each -> listener.note(each.camera() + " is " + each.source().label()));
    long startUs = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    long startNanos = System.nanoTime();
    LongSupplier clockUs = () -> startUs + (System.nanoTime() - startNanos) / 1000;
    for (CameraLoop camera : cameras) {
      running.add(
          CompletableFuture.supplyAsync(
              () -> camera.run(clockUs, startUs),
              work -> new Thread(work, "detect " + camera.progress().camera()).start()));
    }
  }

  /**
   * Returns when the user stops it or all files have ended, and the frames are sent or saved.
   *
   * @param onPoll runs many times a second meanwhile
   * @return whether every source was usable, and the destination took every frame
   */
  public boolean await(BooleanSupplier userStops, Runnable onPoll) throws InterruptedException {
    long stopNanos = System.nanoTime();
    while (outbox.failure() == null
        && running.stream().noneMatch(CompletableFuture::isCompletedExceptionally)) {
      if (!stopped && userStops.getAsBoolean()) {
        stopped = true;
        stopNanos = System.nanoTime();
      }
      watchDestination();
      boolean givesUp = stopped && destinationAway && System.nanoTime() - stopNanos > GRACE_NANOS;
      if (running.stream().allMatch(CompletableFuture::isDone)
          && (outbox.waiting() == 0 || givesUp)) {
        break;
      }
      onPoll.run();
      Thread.sleep(POLL_MS);
    }
    RuntimeException failure = outbox.failure();
    if (failure != null) {
      throw failure;
    }
    stopped = true;
    boolean usable = running.stream().filter(CompletableFuture::join).count() == running.size();
    outbox.close();
    return usable && outbox.sentAll();
  }

  private void watchDestination() {
    boolean away = outbox.stalled().compareTo(OUTAGE) > 0;
    if (away && !destinationAway) {
      listener.warn(transport.destination() + " takes no frames; they are kept until it is back");
    } else if (!away && destinationAway) {
      listener.note(transport.destination() + " is back");
    }
    destinationAway = away;
  }

  public List<CameraProgress> progress() {
    return cameras.stream().map(CameraLoop::progress).toList();
  }

  /** How many frames wait for a destination that is away. */
  public int backlog() {
    return destinationAway ? outbox.waiting() : 0;
  }

  @Override
  public void close() {
    stopped = true;
    // Native memory cannot be freed under a thread that uses it.
    running.forEach(camera -> camera.exceptionally(reportedByAwait -> false).join());
    cameras.forEach(CameraLoop::close);
    outbox.close();
  }
}

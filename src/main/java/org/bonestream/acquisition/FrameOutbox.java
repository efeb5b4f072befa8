package org.bonestream.acquisition;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.message.FrameWriter;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Sends messages in their order from a thread of its own, and keeps them while the destination is
 * away. Those that cannot be sent or kept go to a file that {@code replay} and {@code convert}
 * read.
 */
final class FrameOutbox implements AutoCloseable {
  /** These take about 60 MB, and are half an hour of one camera. */
  static final int CAPACITY = 50_000;

  /** This many stay under the 1 MiB that every gateway accepts. */
  private static final int MAX_BATCH = 100;

  private static final long RETRY_MS = 500;

  private final FrameTransport transport;
  private final CaptureListener listener;
  private final Path folder;
  private final int capacity;
  private final Thread thread = new Thread(this::deliver, "send frames");
  private final Deque<Frame> queue = new ArrayDeque<>();
  private final Set<String> rejectCauses = new HashSet<>();
  private List<Frame> batch = List.of();
  private long batchNanos;
  private @Nullable Path unsentFile;
  private @Nullable RuntimeException failure;

  /** The file of unsent frames is made in {@code folder}, if it is needed. */
  FrameOutbox(FrameTransport transport, CaptureListener listener, Path folder, int capacity) {
    this.transport = transport;
    this.listener = listener;
    this.folder = folder;
    this.capacity = capacity;
    thread.setDaemon(true);
    thread.start();
  }

  synchronized void add(Frame frame) {
    queue.add(frame);
    if (queue.size() > capacity) {
      save(List.of(queue.remove()));
    }
    notifyAll();
  }

  synchronized int waiting() {
    return batch.size() + queue.size();
  }

  /** For how long the destination has not taken the messages that are on their way. */
  synchronized Duration stalled() {
    return Duration.ofNanos(batch.isEmpty() ? 0 : System.nanoTime() - batchNanos);
  }

  /** Why it has given up sending, or null. */
  synchronized @Nullable RuntimeException failure() {
    return failure;
  }

  /** Whether no message was rejected or went to the file. */
  synchronized boolean sentAll() {
    return unsentFile == null && rejectCauses.isEmpty();
  }

  private void deliver() {
    try {
      while (true) {
        List<Frame> frames = awaitBatch();
        try {
          delivered(transport.send(frames));
        } catch (IOException e) {
          LoggerFactory.getLogger(FrameOutbox.class).debug("Sending again", e);
          Thread.sleep(RETRY_MS);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (RuntimeException e) {
      synchronized (this) {
        failure = e;
      }
    }
  }

  /**
   * A batch may arrive twice, and the job drops repeated frames only until their take ends. So an
   * end message travels alone.
   */
  private synchronized List<Frame> awaitBatch() throws InterruptedException {
    while (waiting() == 0) {
      wait();
    }
    if (batch.isEmpty()) {
      List<Frame> frames = new ArrayList<>(List.of(queue.remove()));
      while (!frames.get(0).isEnd()
          && frames.size() < MAX_BATCH
          && !queue.isEmpty()
          && !queue.element().isEnd()) {
        frames.add(queue.remove());
      }
      batch = frames;
      batchNanos = System.nanoTime();
    }
    return batch;
  }

  private synchronized void delivered(List<String> rejects) {
    batch = List.of();
    for (String cause : rejects) {
      if (rejectCauses.add(cause)) {
        listener.warn(transport.destination() + " rejects frames: " + cause);
      }
    }
  }

  private void save(List<Frame> frames) {
    try {
      if (unsentFile == null) {
        unsentFile = Files.createTempFile(folder, "unsent-frames-", ".jsonl");
        listener.warn(
            "frames that "
                + transport.destination()
                + " has not taken are saved in "
                + unsentFile
                + ", for replay or convert");
      }
      try (OutputStream out =
          new BufferedOutputStream(Files.newOutputStream(unsentFile, StandardOpenOption.APPEND))) {
        for (Frame frame : frames) {
          out.write(FrameWriter.write(frame));
          out.write('\n');
        }
      }
    } catch (IOException e) {
      throw new BadInputException(
          "frames that "
              + transport.destination()
              + " has not taken are lost, since they cannot be saved in "
              + folder.toAbsolutePath()
              + " ("
              + e
              + ")",
          e);
    }
  }

  /** Stops sending, and saves what is left. */
  @Override
  public synchronized void close() {
    thread.interrupt();
    List<Frame> left = Stream.concat(batch.stream(), queue.stream()).toList();
    batch = List.of();
    queue.clear();
    if (!left.isEmpty()) {
      save(left);
    }
  }
}

package org.bonestream.acquisition;

import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.bonestream.common.BadInputException;
import org.bonestream.detect.DetectedFrame;
import org.bonestream.detect.PoseModels;
import org.bonestream.detect.PoseTracker;
import org.bonestream.video.LiveDecoder;
import org.bonestream.video.LiveSource;
import org.bonestream.video.RgbImage;
import org.bonestream.video.VideoIndex;
import org.jspecify.annotations.Nullable;

/** One camera's work: it detects in the newest image again and again, and reconnects. */
final class CameraLoop implements AutoCloseable {
  private static final long RETRY_MS = 500;

  private final String camera;
  private final LiveSource source;
  private final PoseTracker tracker;
  private final TakeSender sender;
  private final CaptureListener listener;
  private final BooleanSupplier stopped;
  private @Nullable LiveDecoder decoder;
  private volatile CameraProgress progress;

  /** Why the source was last said to be away; empty while it gives images. */
  private String outage = "";

  CameraLoop(
      NamedSource named,
      PoseModels models,
      TakeSender sender,
      CaptureListener listener,
      BooleanSupplier stopped) {
    camera = named.camera();
    source = named.source();
    this.sender = sender;
    this.listener = listener;
    this.stopped = stopped;
    progress = new CameraProgress(camera, 0, 0, 0, "waiting for an image");
    tracker = new PoseTracker(models);
  }

  /** Throws {@link BadInputException} if the source cannot be opened. */
  LiveDecoder open() {
    if (decoder == null) {
      decoder = new LiveDecoder(source, stopped);
    }
    return decoder;
  }

  CameraProgress progress() {
    return progress;
  }

  /** Returns once it is stopped or its file has ended: false if the file could not be used. */
  boolean run(LongSupplier clockUs, long startUs) {
    boolean usable = true;
    try {
      while (usable && !stopped.getAsBoolean()) {
        try {
          detect(open(), clockUs, startUs);
          break;
        } catch (BadInputException e) {
          disconnect();
          usable = source.file().isEmpty();
          reportOutage(e.getMessage() + (usable ? "; reconnecting" : ""));
          Thread.sleep(RETRY_MS);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      sender.end(camera);
      progress = progress.with("ended");
    }
    if (usable && !stopped.getAsBoolean()) {
      source
          .file()
          .map(file -> VideoIndex.of(file).warning())
          .filter(warning -> !warning.isEmpty())
          .ifPresent(warning -> listener.warn(source.label() + ": " + warning));
    }
    return usable;
  }

  private void detect(LiveDecoder images, LongSupplier clockUs, long startUs)
      throws InterruptedException {
    long skippedBefore = progress.skipped();
    tracker.reset();
    images.start(clockUs, startUs);
    for (RgbImage image = images.next(); image != null; image = images.next()) {
      if (!outage.isEmpty()) {
        listener.note(camera + " is back");
        outage = "";
      }
      DetectedFrame detected = tracker.trackConfirmed(image);
      boolean found = sender.send(camera, detected);
      CameraProgress before = progress;
      progress =
          new CameraProgress(
              camera,
              before.frames() + 1,
              skippedBefore + images.skipped(),
              before.withPerformer() + (found ? 1 : 0),
              view(found, detected.people().size() - (found ? 1 : 0)));
    }
  }

  private static String view(boolean performer, int others) {
    if (others == 0) {
      return performer ? "performer in view" : "nobody in view";
    }
    return (performer ? "performer and " : "no performer, but ")
        + others
        + (others == 1 ? " other" : " others")
        + " in view";
  }

  private void reportOutage(String cause) {
    progress = progress.with("reconnecting");
    sender.lost(camera);
    if (!cause.equals(outage) && !stopped.getAsBoolean()) {
      listener.warn(camera + ": " + cause);
    }
    outage = cause;
  }

  private void disconnect() {
    if (decoder != null) {
      decoder.close();
      decoder = null;
    }
  }

  @Override
  public void close() {
    disconnect();
    tracker.close();
  }
}

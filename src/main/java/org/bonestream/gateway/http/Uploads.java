package org.bonestream.gateway.http;

import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.bonestream.gateway.HttpError;
import org.bonestream.gateway.VideoInput;
import org.bonestream.gateway.topics.CameraMonitor;
import org.bonestream.gateway.topics.FrameProducer;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Recording;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The routes under {@code /recordings}. Files of landmarks are sent on the request's own thread. An
 * upload with videos gets a thread of its own, so it goes on when its client has gone.
 */
public final class Uploads implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Uploads.class);
  private static final int MAX_RUNNING = 8;
  private static final int MAX_LISTED = 64;
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(5);

  private final VideoInput video;
  private final FrameProducer producer;
  private final CameraMonitor cameras;
  private final Semaphore cores = new Semaphore(UploadDetector.CORES, true);
  private final Semaphore running = new Semaphore(MAX_RUNNING);
  private final Object sending = new Object();

  /** The uploads with videos by their ids, oldest first. */
  private final Map<String, UploadProgress> listed = new LinkedHashMap<>();

  public Uploads(VideoInput video, FrameProducer producer, CameraMonitor cameras) {
    this.video = video;
    this.producer = producer;
    this.cameras = cameras;
  }

  void accept(Context request, RequestBodies bodies) throws IOException, InterruptedException {
    InputSettings settings = inputSettings(request);
    UploadFolder folder = new UploadFolder();
    UploadProgress progress;
    boolean handedOver = false;
    try {
      bodies.readFiles(request, folder);
      UploadContents contents = UploadContents.find(folder, settings);
      if (contents.footage().isEmpty()) {
        reply(request, send(contents, Map.of()));
        return;
      }
      bodies.requireVideoAllowed();
      UploadProgress own = new UploadProgress(contents);
      progress = startOrJoin(own, contents);
      handedOver = progress.equals(own);
    } finally {
      if (!handedOver) {
        folder.close();
      }
    }
    if ("false".equals(request.queryParam("wait"))) {
      request.header("Location", "/recordings/" + progress.id());
      Replies.json(request, HttpStatus.ACCEPTED, progress.status());
    } else {
      reply(request, Replies.await(progress.result()));
    }
  }

  synchronized List<UploadProgress.UploadStatus> statuses() {
    return listed.values().stream().map(UploadProgress::status).toList();
  }

  synchronized UploadProgress find(String id) {
    UploadProgress progress = listed.get(id);
    if (progress == null) {
      throw new HttpError(
          HttpStatus.NOT_FOUND,
          "this gateway knows no such upload; it was cancelled, or the gateway was restarted");
    }
    return progress;
  }

  /** Cancels an upload, or forgets one that has ended. */
  synchronized void remove(String id) {
    if (!find(id).cancel(new HttpError(HttpStatus.CONFLICT, "the upload was cancelled"))) {
      throw new HttpError(HttpStatus.CONFLICT, "its frames are already being sent");
    }
    listed.remove(id);
  }

  private static void reply(Context request, Upload.UploadReceipt receipt) {
    Replies.json(request, receipt.accepted() > 0 ? HttpStatus.OK : HttpStatus.BAD_REQUEST, receipt);
  }

  private InputSettings inputSettings(Context request) {
    String fps = Objects.requireNonNullElse(request.queryParam("fps"), "0");
    String layout = Objects.requireNonNullElse(request.queryParam("layout"), "");
    String grouping = Objects.requireNonNullElse(request.queryParam("cameras"), "");
    try {
      return new InputSettings(
          Double.parseDouble(fps), layout, grouping, video.detector(), video.models());
    } catch (NumberFormatException e) {
      throw new HttpError(HttpStatus.BAD_REQUEST, "fps must be a number");
    } catch (IllegalArgumentException e) {
      throw new HttpError(HttpStatus.BAD_REQUEST, Replies.rootMessage(e));
    }
  }

  /** Returns an earlier try of the same upload if that is still running, and else starts this. */
  private synchronized UploadProgress startOrJoin(
      UploadProgress progress, UploadContents contents) {
    UploadProgress earlier = listed.get(progress.id());
    if (earlier != null && !earlier.result().isDone()) {
      return earlier;
    }
    if (!running.tryAcquire()) {
      throw new HttpError(
          HttpStatus.TOO_MANY_REQUESTS,
          MAX_RUNNING + " uploads of video are being converted; send this one when one is done");
    }
    listed.remove(progress.id());
    if (listed.size() == MAX_LISTED) {
      listed.values().stream()
          .filter(each -> each.result().isDone())
          .findFirst()
          .ifPresent(oldest -> listed.remove(oldest.id()));
    }
    listed.put(progress.id(), progress);
    Thread thread = new Thread(() -> run(contents, progress), "upload-" + progress.id());
    thread.setDaemon(true);
    progress.start(thread);
    return progress;
  }

  private void run(UploadContents contents, UploadProgress progress) {
    try (UploadFolder folder = contents.folder()) {
      try {
        progress.finish(detectAndSend(contents, progress));
      } catch (HttpError e) {
        progress.fail(e);
      } catch (IOException | InterruptedException | RuntimeException | Error e) {
        // A cancelled upload has its result already. Any other must get one, or its client hangs.
        if (!progress.result().isDone()) {
          LOG.error("An upload failed", e);
          progress.fail(
              new HttpError(
                  HttpStatus.INTERNAL_SERVER_ERROR,
                  "the gateway failed: " + folder.withoutFolder(Replies.rootMessage(e))));
        }
      }
    } catch (IOException e) {
      LOG.warn("An upload's files were not deleted", e);
    } finally {
      running.release();
    }
  }

  private Upload.UploadReceipt detectAndSend(UploadContents contents, UploadProgress progress)
      throws IOException, InterruptedException {
    // This fails now if the broker is down, and not after all the detection.
    var unused = cameras.openCameras();
    Map<Recording, SpooledRecording> detected = new HashMap<>();
    try (UploadDetector detector = new UploadDetector(video, cores, progress::countDetected)) {
      contents.footage().forEach(footage -> progress.addImages(detector.add(footage)));
      for (UploadContents.HashedRecording each : contents.recordings()) {
        Recording recording = each.recording();
        if (!recording.footage().isEmpty()) {
          Recording source = recording.with(detector::read);
          detected.put(
              recording,
              new SpooledRecording(
                  recording.name(),
                  contents.folder().scratchFile(),
                  sink -> video.reader().read(source, contents.settings(), sink)));
        }
      }
    }
    progress.startSending();
    return send(contents, detected);
  }

  /** Sending one upload at a time bounds the memory, and keeps two takes of one performer apart. */
  private Upload.UploadReceipt send(
      UploadContents contents, Map<Recording, SpooledRecording> detected)
      throws InterruptedException {
    synchronized (sending) {
      return Upload.send(contents, detected, producer, cameras);
    }
  }

  /** Cancels all detection, and waits a moment for the uploads to delete their files. */
  @Override
  public void close() {
    synchronized (this) {
      HttpError reason =
          new HttpError(
              HttpStatus.SERVICE_UNAVAILABLE, "the gateway is stopping; send the files again");
      listed.values().forEach(progress -> progress.cancel(reason));
    }
    try {
      if (!running.tryAcquire(MAX_RUNNING, STOP_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
        LOG.warn("An upload was cut short; sending it again makes its takes whole");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}

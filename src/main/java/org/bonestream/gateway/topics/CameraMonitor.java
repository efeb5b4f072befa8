package org.bonestream.gateway.topics;

import io.javalin.http.HttpStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.bonestream.capture.Frame;
import org.bonestream.common.LruMap;
import org.bonestream.gateway.HttpError;
import org.bonestream.message.FrameParser;

/**
 * Monitors the cameras on the topic of landmarks, whoever writes to it. That parses every frame a
 * second time, so the topic is followed only while clients keep asking.
 */
public final class CameraMonitor implements AutoCloseable {
  private static final int MAX_PERFORMERS = 1024;
  private static final int MAX_CAMERAS = 64;

  /**
   * The old records to read from each partition, so that the first response is not empty, and an
   * upload that was cut short is still seen.
   */
  private static final int BACKLOG_RECORDS = 2000;

  /** A camera that has been silent for longer is no longer listed. */
  private static final double MAX_SILENCE_SECONDS = 120;

  private static final Duration CATCH_UP_TIMEOUT = Duration.ofSeconds(3);

  private static final Duration LATEST_TIMEOUT = Duration.ofSeconds(10);

  /** A camera that has sent frames lately, and no end message since. */
  public record OpenCamera(String performer, UploadTag upload, double silentS) {}

  private final Map<String, Map<String, CameraMeter>> performers = new LruMap<>(MAX_PERFORMERS);
  private final Lease lease = new Lease();
  private final TopicFollower frames;

  public CameraMonitor(Map<String, String> kafka, String topic) {
    frames =
        new TopicFollower(
            kafka,
            topic,
            BACKLOG_RECORDS,
            lease::isHeld,
            (frame, inBacklog) ->
                add(
                    FrameParser.parse(frame.value()),
                    UploadTag.of(frame.headers()),
                    inBacklog ? frame.timestamp() : System.currentTimeMillis()));
  }

  /** Returns each camera's status, sorted by performer and then by camera. */
  public List<CameraMeter.CameraStatus> statuses() throws InterruptedException {
    renewLease();
    frames.awaitCaughtUp(CATCH_UP_TIMEOUT);
    List<CameraMeter.CameraStatus> statuses = new ArrayList<>();
    long nowMs = System.currentTimeMillis();
    synchronized (this) {
      performers.forEach(
          (performer, cameras) ->
              cameras.forEach((name, meter) -> statuses.add(meter.status(performer, name, nowMs))));
    }
    statuses.removeIf(status -> status.silentS() > MAX_SILENCE_SECONDS);
    statuses.sort(
        Comparator.comparing(CameraMeter.CameraStatus::performer)
            .thenComparing(CameraMeter.CameraStatus::camera));
    return statuses;
  }

  /** Returns the cameras whose takes may be open now, or throws a {@link HttpError}. */
  public List<OpenCamera> openCameras() throws InterruptedException {
    renewLease();
    if (!frames.awaitLatest(LATEST_TIMEOUT)) {
      throw new HttpError(
          HttpStatus.SERVICE_UNAVAILABLE,
          "Kafka took none of the frames: the broker does not say who is being captured");
    }
    List<OpenCamera> open = new ArrayList<>();
    long nowMs = System.currentTimeMillis();
    synchronized (this) {
      performers.forEach(
          (performer, cameras) ->
              cameras.forEach(
                  (name, meter) -> {
                    CameraMeter.CameraStatus status = meter.status(performer, name, nowMs);
                    if (!status.state().equals(CameraMeter.ENDED)
                        && status.silentS() <= MAX_SILENCE_SECONDS) {
                      open.add(new OpenCamera(performer, meter.upload(), status.silentS()));
                    }
                  }));
    }
    return open;
  }

  private synchronized void renewLease() {
    if (!lease.isHeld()) {
      performers.clear(); // End messages may have passed unseen.
      frames.requestRestart();
    }
    lease.renew();
  }

  private synchronized void add(Frame frame, UploadTag upload, long nowMs) {
    Map<String, CameraMeter> cameras =
        performers.computeIfAbsent(frame.performer(), unused -> new LruMap<>(MAX_CAMERAS));
    if (!frame.isEnd()) {
      CameraMeter meter = cameras.computeIfAbsent(frame.camera(), unused -> new CameraMeter());
      meter.add(frame, nowMs);
      meter.setUpload(upload);
      return;
    }
    cameras.forEach(
        (name, meter) -> {
          if (frame.camera().isEmpty() || frame.camera().equals(name)) {
            meter.end();
          }
        });
  }

  @Override
  public void close() {
    frames.close();
  }
}

package org.bonestream.gateway.topics;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.bonestream.capture.Frame;
import org.bonestream.common.LruMap;
import org.bonestream.message.FrameParser;

/**
 * Watches the cameras on the topic of landmarks, whoever writes to it. That costs a second parse of
 * every frame, so it happens only while someone asks.
 */
public final class CameraMonitor implements AutoCloseable {
  private static final int MAX_PERFORMERS = 1024;
  private static final int MAX_CAMERAS = 64;

  /** Frames of each partition to look back on, so that the first answer is not empty. */
  private static final int BACKLOG = 500;

  private static final double FORGET_S = 120;
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  private final Map<String, Map<String, CameraMeter>> performers = new LruMap<>(MAX_PERFORMERS);
  private final Lease asked = new Lease();
  private final TopicFollower frames;

  public CameraMonitor(Map<String, String> kafka, String topic) {
    frames =
        new TopicFollower(
            kafka,
            topic,
            BACKLOG,
            asked::isHeld,
            (frame, old) ->
                add(
                    FrameParser.parse(frame.value()),
                    old ? frame.timestamp() : System.currentTimeMillis()));
  }

  /** By performer, then by camera. */
  public List<CameraMeter.CameraStatus> readings() throws InterruptedException {
    synchronized (this) {
      if (!asked.isHeld()) {
        performers.clear(); // End messages may have passed unseen.
      }
      asked.renew();
    }
    frames.awaitCaughtUp(PATIENCE);
    List<CameraMeter.CameraStatus> readings = new ArrayList<>();
    long now = System.currentTimeMillis();
    synchronized (this) {
      performers.forEach(
          (performer, cameras) ->
              cameras.forEach((name, meter) -> readings.add(meter.read(performer, name, now))));
    }
    readings.removeIf(reading -> reading.silentS() > FORGET_S);
    readings.sort(
        Comparator.comparing(CameraMeter.CameraStatus::performer)
            .thenComparing(CameraMeter.CameraStatus::camera));
    return readings;
  }

  /** The performers who have sent frames lately, and no end message since. */
  public Set<String> capturing() throws InterruptedException {
    return readings().stream()
        .filter(reading -> !reading.state().equals(CameraMeter.ENDED))
        .map(CameraMeter.CameraStatus::performer)
        .collect(Collectors.toSet());
  }

  private synchronized void add(Frame frame, long nowMs) {
    Map<String, CameraMeter> cameras =
        performers.computeIfAbsent(frame.performer(), unused -> new LruMap<>(MAX_CAMERAS));
    if (!frame.isEnd()) {
      cameras.computeIfAbsent(frame.camera(), unused -> new CameraMeter()).add(frame, nowMs);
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

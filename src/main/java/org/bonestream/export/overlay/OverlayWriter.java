package org.bonestream.export.overlay;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.capture.normalize.OfflineNormalizer;
import org.bonestream.common.state.Spool;
import org.bonestream.export.TakeSource;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.video.RgbImage;
import org.bonestream.video.VideoEncoder;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * Writes the video by which a take is judged: the solved skeleton over each camera's picture, and
 * beside them the same skeleton from the side. It uses only the finished motion and the take's
 * frames, and nothing of how they were solved.
 */
public final class OverlayWriter {
  /** Each needs a decoder, and more would be too small to judge. */
  private static final int MAX_CAMERAS = 8;

  private final Motion motion;
  private final List<Panel> panels = new ArrayList<>();
  private final List<RgbCanvas> canvases;
  private final PanelLayout layout;
  private final RgbCanvas frame;
  private final long startUs;

  private OverlayWriter(Motion motion, List<CameraPanel> cameras) {
    this.motion = motion;
    Pose first = motion.poses().iterator().next();
    startUs = first.timestampUs();
    panels.addAll(cameras);
    Quaterniondc front =
        cameras.stream()
            .map(each -> each.camera)
            .filter(Objects::nonNull)
            .map(FittedCamera::rotation)
            .findFirst()
            .orElseGet(() -> first.rotation(0, new Quaterniond()).conjugate());
    Vector3d right = front.transformInverse(new Vector3d(1, 0, 0));
    double heading = StrictMath.atan2(right.z, right.x);
    if (cameras.isEmpty()) {
      panels.add(new FloorPanel(motion, heading, "front"));
    }
    // The first camera is then to the left of the view, and looks to the right.
    panels.add(new FloorPanel(motion, heading - Math.PI / 2, "side"));
    layout =
        PanelLayout.of(
            panels.stream().map(Panel::aspect).toList(),
            cameras.stream().mapToInt(CameraPanel::sourceHeight).max().orElse(Integer.MAX_VALUE));
    canvases =
        layout.places().stream()
            .map(place -> new RgbCanvas(place.width(), place.height()))
            .toList();
    frame = new RgbCanvas(layout.width(), layout.height());
  }

  /** Needs memory for a few images, however long the take is. Leaves the stream open. */
  public static void write(Motion motion, TakeSource source, OutputStream out) throws IOException {
    List<CameraPanel> cameras = new ArrayList<>();
    try (Spool<Observation> observations = new Spool<>(Observation.CODEC)) {
      Iterator<Frame> frames = source.frames().iterator();
      if (frames.hasNext() && frames.next().layout().hasLandmarks()) {
        OfflineNormalizer.convert(
            source.frames(), source.capture(), observations::add, new Findings());
      }
      for (Observation first : firstOfEachCamera(observations, source)) {
        cameras.add(new CameraPanel(first, observations, motion, source));
      }
      if (source.footage().isEmpty()) {
        source
            .findings()
            .note(
                cameras.isEmpty()
                    ? "the overlay shows the skeleton from the front and the side, as the input has no video and no image landmarks"
                    : "the overlay has no picture behind the skeleton, as the input is landmarks; convert the video itself for that");
      }
      new OverlayWriter(motion, cameras)
          .encode(
              source.footage().size() == 1 && cameras.size() == 1 ? cameras.get(0).footage : null,
              out);
    } finally {
      cameras.forEach(CameraPanel::close);
    }
  }

  /** By their names, and only of the cameras that give image landmarks. */
  private static List<Observation> firstOfEachCamera(
      Iterable<Observation> observations, TakeSource source) {
    Map<String, Observation> first = new TreeMap<>();
    for (Observation each : observations) {
      if (!first.containsKey(each.camera())
          && IntStream.range(0, Landmark.COUNT).anyMatch(each::hasPixel)) {
        first.put(each.camera(), each);
      }
    }
    if (first.size() > MAX_CAMERAS) {
      source
          .findings()
          .note("the overlay shows the first " + MAX_CAMERAS + " of " + first.size() + " cameras");
    }
    return first.values().stream().limit(MAX_CAMERAS).toList();
  }

  /** The overlay has the times of the {@code onlyFootage}'s images, or else those of the poses. */
  private void encode(@Nullable FootageCursor onlyFootage, OutputStream out) throws IOException {
    try (VideoEncoder video = new VideoEncoder(frame.width, frame.height, motion.frameSeconds())) {
      if (onlyFootage == null || onlyFootage.peek() == null) {
        for (Pose pose : motion.poses()) {
          video.add(draw(pose.timestampUs()), pose.timestampUs() - startUs);
        }
      } else {
        long endUs =
            startUs + Math.round(1e6 * motion.frameSeconds() * (motion.frameCount() - 0.5));
        // Drawing passes the image.
        for (RgbImage image = onlyFootage.peek();
            image != null && image.timestampUs() < endUs;
            image = onlyFootage.peek()) {
          video.add(draw(image.timestampUs()), image.timestampUs() - startUs);
        }
      }
      video.finish(out);
    }
  }

  private byte[] draw(long timeUs) {
    for (int i = 0; i < panels.size(); i++) {
      PanelLayout.Place place = layout.places().get(i);
      panels.get(i).draw(canvases.get(i), timeUs);
      frame.paste(canvases.get(i), place.left(), place.top());
      if (place.left() > 0) {
        frame.shade(
            place.left() - 1, place.top(), place.left() + 1, place.top() + place.height(), 0, 1);
      }
    }
    double left = frame.width - canvases.get(panels.size() - 1).width + Panel.MARGIN;
    double bottom = frame.height - Panel.MARGIN - Panel.TEXT_HEIGHT;
    StrokeFont.draw(frame, "left", left, bottom, Panel.TEXT_HEIGHT, StickFigure.LEFT_COLOR);
    StrokeFont.draw(
        frame,
        "right",
        left + 5 * Panel.TEXT_HEIGHT,
        bottom,
        Panel.TEXT_HEIGHT,
        StickFigure.RIGHT_COLOR);
    String clock = clock(timeUs);
    StrokeFont.draw(
        frame,
        clock,
        frame.width - Panel.MARGIN - StrokeFont.width(clock, Panel.TEXT_HEIGHT),
        Panel.MARGIN,
        Panel.TEXT_HEIGHT,
        Panel.TEXT_COLOR);
    return frame.pixels;
  }

  /**
   * The time in the footage. A clock that starts over a day late is a date, and counts from the
   * take's start instead.
   */
  private String clock(long timeUs) {
    long hundredths =
        Math.max(0, startUs >= 0 && startUs < 86_400_000_000L ? timeUs : timeUs - startUs) / 10_000;
    return String.format(
        Locale.ROOT, "%d:%02d.%02d", hundredths / 6000, hundredths / 100 % 60, hundredths % 100);
  }
}

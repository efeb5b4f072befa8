package org.bonestream.export.overlay;

import java.util.Iterator;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.export.TakeSource;
import org.bonestream.skeleton.Motion;
import org.bonestream.video.Footage;
import org.bonestream.video.RgbImage;
import org.joml.Vector2d;
import org.jspecify.annotations.Nullable;

/** One camera's picture, with the detected landmarks as dots and the solved skeleton over them. */
final class CameraPanel implements Panel, AutoCloseable {
  /** The picture is dimmed a little, so that the lines stand out on any background. */
  private static final double BRIGHTNESS = 0.85;

  /**
   * An image is shown, and a detection counts, for at most this long or two of the take's frames.
   */
  private static final long MIN_HOLD_US = 200_000;

  /** Readers snap times to the frame rate, and resampling snaps them to its grid. */
  static final long TIME_TOLERANCE_US = 2_000;

  static final int LANDMARK_COLOR = 0x9df59a;
  private static final int NO_PICTURE_COLOR = 0x232933;
  private static final int MAX_NAME_LENGTH = 24;

  /** For a lens that was neither given nor found, across the diagonal. */
  private static final double USUAL_FIELD_OF_VIEW_DEGREES = 68;

  private final String name;
  private final boolean mirror;
  private final boolean ownTimes;
  private final long offsetUs;
  private final long stepUs;
  private final long holdUs;
  private final double focalShare;
  private final MotionCursor motion;
  private final Observation first;
  final @Nullable FittedCamera camera;
  final @Nullable FootageCursor footage;
  private @Nullable RgbCanvas picture;
  private long pictureUs = Long.MIN_VALUE;

  /**
   * {@code all} holds every camera's observations in time order, and {@code first} is this camera's
   * first.
   */
  CameraPanel(Observation first, Iterable<Observation> all, Motion take, TakeSource source) {
    this.first = first;
    name = first.camera();
    mirror = source.capture().mirror();
    offsetUs =
        source.findings().cameras().getOrDefault(name, Map.of()).get("offset_ms")
                instanceof Double ms
            ? Math.round(1e3 * ms)
            : 0;
    ownTimes = source.footage().size() == 1;
    stepUs = Math.round(1e6 * take.frameSeconds());
    holdUs = Math.max(MIN_HOLD_US, 2 * stepUs);
    double stated = source.fieldOfView() > 0 ? source.fieldOfView() : USUAL_FIELD_OF_VIEW_DEGREES;
    double degrees = source.findings().quality().getOrDefault("field_of_view_deg", stated);
    focalShare = 0.5 / StrictMath.tan(Math.toRadians(degrees) / 2);
    motion = new MotionCursor(take);
    MotionCursor ahead = new MotionCursor(take);
    Iterator<Sighting> sightings =
        StreamSupport.stream(all.spliterator(), false)
            .filter(each -> each.camera().equals(name))
            .map(
                each ->
                    new Sighting(
                        each.timestampUs() - offsetUs,
                        each,
                        ahead.at(each.timestampUs() - offsetUs),
                        focalShare))
            .filter(Sighting::isUsable)
            .iterator();
    camera = sightings.hasNext() ? new FittedCamera(sightings) : null;
    Footage own = source.footage().get(name);
    long startUs = take.poses().iterator().next().timestampUs();
    footage = own == null ? null : new FootageCursor(own, startUs + offsetUs - TIME_TOLERANCE_US);
  }

  @Override
  public double aspect() {
    RgbImage image = footage == null ? null : footage.peek();
    return image == null
        ? (double) first.width() / first.height()
        : (double) image.width() / image.height();
  }

  /** In pixels. */
  int sourceHeight() {
    return first.height();
  }

  @Override
  public void draw(RgbCanvas canvas, long timeUs) {
    long shownUs = drawPicture(canvas, timeUs);
    FittedCamera.Placement placement = camera == null ? null : camera.at(shownUs);
    long sinceSeenUs =
        placement == null ? Long.MAX_VALUE : Math.abs(placement.nearest().timeUs - shownUs);
    if (placement != null) {
      Observation seen = placement.nearest().observation;
      Vector2d scale =
          new Vector2d(
              (mirror ? -1.0 : 1.0) * canvas.width / seen.width(),
              (double) canvas.height / seen.height());
      if (sinceSeenUs <= stepUs / 2) {
        drawLandmarks(canvas, seen, scale);
      }
      Vector2d focal =
          new Vector2d(scale).mul(focalShare * StrictMath.hypot(seen.width(), seen.height()));
      Vector2d center = new Vector2d(canvas.width, canvas.height).div(2);
      motion
          .at(shownUs)
          .draw(
              canvas,
              new Projection(placement.rotation(), placement.translation(), focal, center),
              sinceSeenUs > holdUs);
    }
    String shortName = name.substring(Math.max(0, name.length() - MAX_NAME_LENGTH));
    Panel.caption(canvas, (shortName + (sinceSeenUs > holdUs ? " not seen" : "")).strip());
  }

  /** Returns the time of what it shows on the take's clock, so that the skeleton can match it. */
  private long drawPicture(RgbCanvas canvas, long timeUs) {
    // With one camera the overlay has the images' own times, and otherwise the nearest is shown.
    long untilUs = timeUs + offsetUs + (ownTimes ? 0 : stepUs / 2);
    if (footage != null) {
      for (RgbImage image = footage.peek();
          image != null && image.timestampUs() <= untilUs;
          image = footage.peek()) {
        picture = picture == null ? new RgbCanvas(canvas.width, canvas.height) : picture;
        picture.paste(image, BRIGHTNESS);
        pictureUs = image.timestampUs() - offsetUs;
        footage.pass();
      }
    }
    if (picture == null || timeUs - pictureUs > holdUs) {
      canvas.fill(NO_PICTURE_COLOR);
      return timeUs;
    }
    canvas.paste(picture, 0, 0);
    return pictureUs;
  }

  /** Observations have mirroring undone, so a negative scale puts it back. */
  private static void drawLandmarks(RgbCanvas canvas, Observation seen, Vector2d scale) {
    double radius = Math.max(1.5, canvas.height / 320.0);
    for (int landmark = 0; landmark < Landmark.COUNT; landmark++) {
      if (Sighting.isSeen(seen, landmark)) {
        Vector2d pixel =
            new Vector2d(seen.pixels()[2 * landmark], seen.pixels()[2 * landmark + 1])
                .mul(scale)
                .add(scale.x < 0 ? canvas.width : 0, 0);
        canvas.dot(pixel, radius + 0.9, BACKGROUND_COLOR, 0.45);
        canvas.dot(pixel, radius, LANDMARK_COLOR, 0.8);
      }
    }
  }

  @Override
  public void close() {
    if (footage != null) {
      footage.close();
    }
  }
}

package org.bonestream.capture.normalize;

import java.util.Arrays;
import org.bonestream.capture.Frame;
import org.bonestream.capture.ImageSize;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.Observation.Origin;
import org.joml.Matrix3dc;
import org.joml.Vector3d;

/** Converts one frame to an {@link Observation} in model space, once its conventions are known. */
final class ToModelSpace {
  private final Conventions conventions;
  private final float[] points = new float[3 * Landmark.COUNT];
  private final float[] pixels = new float[2 * Landmark.COUNT];
  private final float[] visibility = new float[Landmark.COUNT];
  private Origin origin = Origin.HIPS;
  private Depth depth = Depth.NONE;

  private ToModelSpace(Conventions conventions) {
    this.conventions = conventions;
    Arrays.fill(points, Float.NaN);
    Arrays.fill(pixels, Float.NaN);
  }

  static Observation of(Frame frame, Frame.Landmarks landmarks, Conventions conventions) {
    return new ToModelSpace(conventions).convert(frame, landmarks);
  }

  static Frame.Landmarks landmarks(Frame frame) {
    if (frame.data() instanceof Frame.Landmarks landmarks) {
      return landmarks;
    }
    throw new IllegalArgumentException("a frame without landmarks: " + frame.data());
  }

  private Observation convert(Frame frame, Frame.Landmarks landmarks) {
    WorldAxes worldAxes = conventions.world();
    ImageAxes imageAxes = conventions.image();
    Layout layout = landmarks.layout();
    boolean overridden =
        imageAxes != null && imageAxes.sizeSource() == ImageAxes.SizeSource.SETTING;
    ImageSize imageSize =
        !overridden && landmarks.width() > 0 && landmarks.height() > 0
            ? new ImageSize(landmarks.width(), landmarks.height())
            : imageAxes == null ? ImageSize.DEFAULT : imageAxes.size();
    if (worldAxes != null) {
      origin = worldAxes.origin();
      convertWorld(new SourceLandmarks(layout, landmarks.world()), worldAxes);
    }
    if (imageAxes != null) {
      boolean fromWorldField = conventions.worldIsImage() && landmarks.image().length == 0;
      SourceLandmarks image =
          fromWorldField
              ? new SourceLandmarks(layout, landmarks.world())
              : Conventions.imageLandmarks(landmarks, conventions.transposed());
      convertImage(image, imageAxes, imageSize);
    }
    return new Observation(
        frame.timestampUs(),
        frame.camera(),
        layout,
        origin,
        depth,
        points,
        pixels,
        visibility,
        imageSize.width(),
        imageSize.height());
  }

  private void convertWorld(SourceLandmarks world, WorldAxes axes) {
    if (world.isEmpty()) {
      return;
    }
    depth = axes.depth();
    Matrix3dc toModel = axes.toModel();
    Vector3d point = new Vector3d();
    Vector3d center = axes.recenter() ? world.hips() : new Vector3d();
    if (!center.isFinite()) {
      depth = Depth.NONE;
      return;
    }
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (!Float.isNaN(world.xyz[3 * i + 2])) {
        point.set(world.xyz[3 * i], world.xyz[3 * i + 1], world.xyz[3 * i + 2]);
        toModel.transform(point.sub(center));
        setPoint(i, point);
        visibility[unmirrored(i)] = world.visibility[i];
      }
    }
  }

  private void convertImage(SourceLandmarks image, ImageAxes axes, ImageSize imageSize) {
    if (image.isEmpty()) {
      return;
    }
    float xScale = axes.inPixels() ? 1 : imageSize.width();
    float yScale = axes.inPixels() ? 1 : imageSize.height();

    for (int i = 0; i < Landmark.COUNT; i++) {
      if (image.has(i)) {
        int to = unmirrored(i);
        float x = image.xyz[3 * i] * xScale;
        float y = image.xyz[3 * i + 1] * yScale;
        pixels[2 * to] = conventions.mirror() ? imageSize.width() - x : x;
        pixels[2 * to + 1] = axes.yUp() ? imageSize.height() - y : y;
        // Where only one of the two forms gives a visibility, the other's is 1.
        boolean inWorld = !Float.isNaN(points[3 * to]);
        visibility[to] = Math.min(inWorld ? visibility[to] : 1, image.visibility[i]);
      }
    }
    if (depth == Depth.NONE && origin == Origin.HIPS && axes.hasDepth() && image.hasDepth()) {
      double aspect = xScale / yScale;
      double depthUnit = axes.unscaledDepth() ? imageSize.width() : aspect;
      pointsFromImage(image, axes, aspect, depthUnit * ImageSurvey.DEPTH_SCALE);
    }
  }

  /**
   * Makes 3D points from MediaPipe's image landmarks. They have a depth but no metric scale, so the
   * body is scaled to a typical adult's size.
   */
  private void pointsFromImage(
      SourceLandmarks image, ImageAxes axes, double aspect, double zScale) {
    double size = image.unitsPerMeter(aspect, zScale);
    Vector3d hips = image.hips();
    if (!(size > 0) || !hips.isFinite()) {
      return;
    }
    depth = Depth.DETECTED;
    Vector3d scale = new Vector3d(aspect, axes.yUp() ? 1 : -1, -zScale).div(size);
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (!Float.isNaN(image.xyz[3 * i + 2])) {
        setPoint(i, image.point(i).sub(hips).mul(scale));
      }
    }
  }

  private void setPoint(int landmark, Vector3d point) {
    int at = 3 * unmirrored(landmark);
    points[at] = (float) (conventions.mirror() ? -point.x : point.x);
    points[at + 1] = (float) point.y;
    points[at + 2] = (float) point.z;
  }

  /**
   * The landmark's index after mirroring is undone. In a mirrored image the detector takes the
   * performer's left for their right.
   */
  private int unmirrored(int landmark) {
    return conventions.mirror() ? Landmark.opposite(landmark) : landmark;
  }
}

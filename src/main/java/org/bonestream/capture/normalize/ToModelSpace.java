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

/** Turns one frame into an observation, once its conventions are known. */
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

  static Observation of(Frame frame, Conventions conventions) {
    return new ToModelSpace(conventions).convert(frame, landmarks(frame));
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
    boolean overridden = imageAxes != null && imageAxes.basis() == ImageAxes.Basis.SETTING;
    ImageSize picture =
        !overridden && landmarks.width() > 0 && landmarks.height() > 0
            ? new ImageSize(landmarks.width(), landmarks.height())
            : imageAxes == null ? ImageSize.USUAL : imageAxes.picture();
    if (worldAxes != null) {
      origin = worldAxes.origin();
      takeWorld(new SourceLandmarks(layout, landmarks.world()), worldAxes);
    }
    if (imageAxes != null) {
      boolean borrowed = conventions.misnamed() && landmarks.image().length == 0;
      SourceLandmarks image =
          borrowed
              ? new SourceLandmarks(layout, landmarks.world())
              : Conventions.imageBody(landmarks, conventions.transposed());
      takeImage(image, imageAxes, picture);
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
        picture.width(),
        picture.height());
  }

  private void takeWorld(SourceLandmarks world, WorldAxes axes) {
    if (world.isEmpty()) {
      return;
    }
    depth = axes.depth();
    Matrix3dc toModel = axes.toModel();
    Vector3d point = new Vector3d();
    Vector3d centre = axes.shifted() ? world.hips() : new Vector3d();
    if (!centre.isFinite()) {
      depth = Depth.NONE;
      return;
    }
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (!Float.isNaN(world.xyz[3 * i + 2])) {
        point.set(world.xyz[3 * i], world.xyz[3 * i + 1], world.xyz[3 * i + 2]);
        toModel.transform(point.sub(centre));
        setPoint(i, point);
        visibility[side(i)] = world.visibility[i];
      }
    }
  }

  private void takeImage(SourceLandmarks image, ImageAxes axes, ImageSize picture) {
    if (image.isEmpty()) {
      return;
    }
    float xScale = axes.pixels() ? 1 : picture.width();
    float yScale = axes.pixels() ? 1 : picture.height();

    for (int i = 0; i < Landmark.COUNT; i++) {
      if (image.has(i)) {
        int to = side(i);
        float x = image.xyz[3 * i] * xScale;
        float y = image.xyz[3 * i + 1] * yScale;
        pixels[2 * to] = conventions.mirror() ? picture.width() - x : x;
        pixels[2 * to + 1] = axes.yUp() ? picture.height() - y : y;
        // Where only one of the two forms gives a visibility, the other's is 1.
        boolean inWorld = !Float.isNaN(points[3 * to]);
        visibility[to] = Math.min(inWorld ? visibility[to] : 1, image.visibility[i]);
      }
    }
    if (depth == Depth.NONE && origin == Origin.HIPS && axes.deep() && image.hasDepth()) {
      double aspect = xScale / yScale;
      double depthUnit = axes.unscaledDepth() ? picture.width() : aspect;
      pointsFromImage(image, axes, aspect, depthUnit * ImageSurvey.DEPTH_SCALE);
    }
  }

  /**
   * MediaPipe's image landmarks have a depth of their own, though no scale: the body gives that.
   */
  private void pointsFromImage(
      SourceLandmarks image, ImageAxes axes, double aspect, double zScale) {
    double size = image.size(aspect, zScale);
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
    int at = 3 * side(landmark);
    points[at] = (float) (conventions.mirror() ? -point.x : point.x);
    points[at + 1] = (float) point.y;
    points[at + 2] = (float) point.z;
  }

  /** In a mirror, the detector takes the performer's left for their right. */
  private int side(int landmark) {
    return conventions.mirror() ? Landmark.opposite(landmark) : landmark;
  }
}

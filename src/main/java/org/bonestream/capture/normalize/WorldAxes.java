package org.bonestream.capture.normalize;

import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.Observation.Origin;
import org.bonestream.capture.Unit;
import org.bonestream.capture.UpAxis;
import org.joml.Matrix3d;
import org.joml.Matrix3dc;
import org.jspecify.annotations.Nullable;

/**
 * How to convert world landmarks to model space.
 *
 * @param unit null if the body's size fits no unit; the body is then scaled to a typical adult's
 * @param bodySize the source's units per metre, if the body is a typical adult's
 * @param recenter whether the hips must be moved back to the origin
 * @param toModel scales to metres, rotates the up axis to +Y and, for left-handed axes, reflects
 */
record WorldAxes(
    @Nullable Unit unit,
    double bodySize,
    UpAxis up,
    boolean leftHanded,
    Origin origin,
    boolean recenter,
    Depth depth,
    Matrix3dc toModel) {

  static WorldAxes of(
      CaptureSettings settings, Layout layout, WorldSurvey world, @Nullable ImageSurvey image) {
    double size = world.unitsPerMeter();
    Unit unit = Unit.named(settings.units());
    if (unit == null) {
      unit = size > 0 ? Unit.fitting(size) : Unit.METER;
    }
    UpAxis up = UpAxis.named(settings.up());
    if (up == null) {
      up = inferUp(world, image);
    }
    Matrix3d toModel = up.toModel().scale(unit == null ? 1 / size : unit.meters);
    // Swapped left and right labels look left-handed too. In MediaPipe's own axes that is the
    // likelier cause, unless the image landmarks show that x was negated.
    boolean reversed = image != null && image.xCorrelationSign() < 0;
    boolean nativeAxes = layout.has(Trait.BLAZEPOSE_MODEL) && up == UpAxis.MINUS_Y && !reversed;
    boolean leftHanded = world.isLeftHanded() && !nativeAxes;
    if (leftHanded) {
      // With y up, a script negated y to stand the body up, and left depth pointing away from the
      // viewer. Otherwise it negated x, as MMPose does.
      toModel.scaleLocal(up == UpAxis.Y ? 1 : -1, 1, up == UpAxis.Y ? -1 : 1);
    }
    if (image != null && image.xCorrelationSign() * toModel.m00() < 0) {
      toModel.scaleLocal(-1, 1, -1);
    }
    boolean triangulated = !layout.has(Trait.LIFTED) && world.travelsInDepth() && !world.isRaised();
    return new WorldAxes(
        unit,
        size,
        up,
        leftHanded,
        world.isHipCentered() || world.isRaised() ? Origin.HIPS : Origin.FIXED,
        world.isRaised(),
        triangulated ? Depth.TRIANGULATED : Depth.DETECTED,
        toModel);
  }

  /**
   * The up axis. Image landmarks decide it where they correlate with the world landmarks, which is
   * right even for a handstand.
   */
  private static UpAxis inferUp(WorldSurvey world, @Nullable ImageSurvey image) {
    if (image == null || image.yCorrelationSign() == 0) {
      return world.up();
    }
    return (image.yCorrelationSign() > 0) == image.isYUp() ? UpAxis.Y : UpAxis.MINUS_Y;
  }
}

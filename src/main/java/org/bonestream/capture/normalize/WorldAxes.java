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
 * How world landmarks become model space.
 *
 * @param unit null where the body's size fits none, and the body is scaled to a typical adult's
 * @param bodySize see {@link SourceLandmarks#size}
 * @param shifted whether the hips are to be moved back to the origin
 * @param toModel scales, turns and, for left-handed axes, reflects
 */
record WorldAxes(
    @Nullable Unit unit,
    double bodySize,
    UpAxis up,
    boolean leftHanded,
    Origin origin,
    boolean shifted,
    Depth depth,
    Matrix3dc toModel) {

  static WorldAxes of(
      CaptureSettings settings, Layout layout, WorldSurvey world, @Nullable ImageSurvey image) {
    double size = world.size();
    Unit unit = Unit.named(settings.units());
    if (unit == null) {
      unit = size > 0 ? Unit.fitting(size) : Unit.METRE;
    }
    UpAxis up = UpAxis.named(settings.up());
    if (up == null) {
      up = upOf(world, image);
    }
    Matrix3d toModel = up.toModel().scale(unit == null ? 1 / size : unit.metres);
    // Exchanged labels look left-handed too. In MediaPipe's own axes that is what they are, unless
    // the picture shows that x was turned round.
    boolean reversed = image != null && image.xAgreement() < 0;
    boolean own = layout.has(Trait.BLAZEPOSE_MODEL) && up == UpAxis.MINUS_Y && !reversed;
    boolean leftHanded = world.isLeftHanded() && !own;
    if (leftHanded) {
      // With y up, a script negated y to stand the body up, and left depth pointing away from the
      // viewer. Otherwise it negated x, as MMPose does.
      toModel.scaleLocal(up == UpAxis.Y ? 1 : -1, 1, up == UpAxis.Y ? -1 : 1);
    }
    if (image != null && image.xAgreement() * toModel.m00() < 0) {
      toModel.scaleLocal(-1, 1, -1);
    }
    boolean triangulated = !layout.has(Trait.LIFTED) && world.travelsInDepth() && !world.isLifted();
    return new WorldAxes(
        unit,
        size,
        up,
        leftHanded,
        world.isCentred() || world.isLifted() ? Origin.HIPS : Origin.FIXED,
        world.isLifted(),
        triangulated ? Depth.TRIANGULATED : Depth.DETECTED,
        toModel);
  }

  /** The picture settles it where there is one, even for a handstand. */
  private static UpAxis upOf(WorldSurvey world, @Nullable ImageSurvey image) {
    if (image == null || image.yAgreement() == 0) {
      return world.up();
    }
    return (image.yAgreement() > 0) == image.isYUp() ? UpAxis.Y : UpAxis.MINUS_Y;
  }
}

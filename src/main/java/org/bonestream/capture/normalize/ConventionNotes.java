package org.bonestream.capture.normalize;

import java.util.Locale;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Unit;
import org.bonestream.capture.UpAxis;

/** Describes inferred {@link Conventions} to the user, each with the flag that overrides it. */
final class ConventionNotes {
  private ConventionNotes() {}

  static void report(Conventions conventions, CaptureSettings settings, Findings findings) {
    WorldAxes world = conventions.world();
    ImageAxes image = conventions.image();
    if (conventions.worldIsImage()) {
      findings.warn(
          "the world landmarks are places in a picture, not metres, and were read as image"
              + " landmarks; the detector's own world landmarks give better motion");
    }
    if (world != null) {
      report(world, settings, findings);
    }
    if (image != null) {
      report(image, world == null, findings);
    }
    if (world != null || image != null) {
      findings.note(
          conventions.mirror()
              ? "mirrored, by --mirror"
              : "assumed not mirrored (--mirror overrides)");
    }
  }

  private static void report(WorldAxes world, CaptureSettings settings, Findings findings) {
    Unit unit = world.unit();
    String up = world.up() == UpAxis.MINUS_Y ? "y down" : world.up().label + " up";
    findings.note(
        "world landmarks in "
            + (unit == null ? "no known unit, scaled to an adult" : unit.plural)
            + ", "
            + up
            + (world.leftHanded() ? ", left-handed" : "")
            + (world.origin() == Observation.Origin.HIPS
                ? ", with no travel"
                : ", from a fixed origin")
            + " (--units and --up override)");
    if (unit != null
        && !settings.units().isEmpty()
        && world.bodySize() > 0
        && !unit.fits(world.bodySize())) {
      findings.warn(
          String.format(
              Locale.ROOT,
              "in %s the body is %.3g times a typical adult's size: check --units",
              unit.plural,
              world.bodySize() * unit.meters));
    }
  }

  private static void report(ImageAxes image, boolean imageOnly, Findings findings) {
    String size =
        switch (image.sizeSource()) {
          case STATED -> "of a picture of " + image.size();
          case SETTING -> "of a picture of " + image.size() + ", by --image-size";
          case PIXEL_EXTENT -> "of a picture assumed to be " + image.size() + ", which holds them";
          case WORLD_LANDMARKS ->
              "of a picture shaped like " + image.size() + ", by the world landmarks";
          case BODY_PROPORTIONS ->
              "of a picture assumed to be shaped like "
                  + image.size()
                  + ", by the body's proportions";
          case DEFAULT -> "of a picture assumed to be " + image.size();
        };
    boolean given =
        image.sizeSource() == ImageAxes.SizeSource.STATED
            || image.sizeSource() == ImageAxes.SizeSource.SETTING;
    findings.note(
        "image landmarks "
            + (image.inPixels() ? "in pixels " : "as shares ")
            + size
            + (given ? "" : " (--image-size overrides)")
            + (image.yUp() ? ", y up (--up -y overrides)" : ""));
    if (imageOnly) {
      findings.note(
          image.hasDepth()
              ? "no world landmarks: one camera's depth is the image landmarks' own z"
              : "no depth: with one camera it is inferred, at a lower confidence");
    }
    if (imageOnly && image.sideways()) {
      findings.note(
          "the body lies on its side throughout; for points saved as y, x, as MoveNet's are, pass --up -x");
    }
  }
}

package org.bonestream.capture.normalize;

import java.util.Locale;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Unit;
import org.bonestream.capture.UpAxis;

/** {@link Conventions} in words, each with the flag that overrides it. */
final class ConventionNotes {
  private ConventionNotes() {}

  static void report(Conventions conventions, CaptureSettings settings, Findings findings) {
    WorldAxes world = conventions.world();
    ImageAxes image = conventions.image();
    if (conventions.misnamed()) {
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
              world.bodySize() * unit.metres));
    }
  }

  private static void report(ImageAxes image, boolean alone, Findings findings) {
    String size =
        switch (image.basis()) {
          case STATED -> "of a picture of " + image.picture();
          case SETTING -> "of a picture of " + image.picture() + ", by --image-size";
          case REACH -> "of a picture assumed to be " + image.picture() + ", which holds them";
          case WORLD -> "of a picture shaped like " + image.picture() + ", by the world landmarks";
          case BODY ->
              "of a picture assumed to be shaped like "
                  + image.picture()
                  + ", by the body's proportions";
          case NOTHING -> "of a picture assumed to be " + image.picture();
        };
    boolean told =
        image.basis() == ImageAxes.Basis.STATED || image.basis() == ImageAxes.Basis.SETTING;
    findings.note(
        "image landmarks "
            + (image.pixels() ? "in pixels " : "as shares ")
            + size
            + (told ? "" : " (--image-size overrides)")
            + (image.yUp() ? ", y up (--up -y overrides)" : ""));
    if (alone) {
      findings.note(
          image.deep()
              ? "no world landmarks: one camera's depth is the image landmarks' own z"
              : "no depth: with one camera it is inferred, at a lower confidence");
    }
    if (alone && image.sideways()) {
      findings.note(
          "the body lies on its side throughout; for points saved as y, x, as MoveNet's are, pass --up -x");
    }
  }
}

package org.bonestream.capture;

import java.io.Serializable;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * The user's settings for the coordinate conventions of landmarks. Mirroring cannot be inferred
 * from the data; the other settings override what is inferred.
 *
 * @param mirror whether the image was mirrored, as a selfie camera's is: left and right are then
 *     exchanged
 * @param imageSize the image's size in pixels as {@code WIDTHxHEIGHT}, each 1 to 99999; empty to
 *     take the frames' own, or work it out
 * @param units of world landmarks: {@code m}, {@code cm} or {@code mm}; empty to work them out from
 *     the size of the body
 * @param up the axis that points up: {@code x}, {@code y}, {@code z}, {@code -x}, {@code -y} or
 *     {@code -z}; empty to work it out from how the body stands
 */
public record CaptureSettings(boolean mirror, String imageSize, String units, String up)
    implements Serializable {
  private static final Pattern SIZE = Pattern.compile("[1-9]\\d{0,4}x[1-9]\\d{0,4}");

  public static final CaptureSettings DEFAULTS = new CaptureSettings(false, "", "", "");

  public CaptureSettings {
    imageSize = normalize(imageSize).replace('×', 'x');
    units = normalize(units);
    up = normalize(up).replace("+", "");
    if (!imageSize.isEmpty() && !SIZE.matcher(imageSize).matches()) {
      throw new IllegalArgumentException(
          "image_size must look like 1280x720, not '" + imageSize + "'");
    }
    if (!units.isEmpty() && Unit.named(units) == null) {
      throw new IllegalArgumentException("units must be m, cm or mm, not '" + units + "'");
    }
    if (!up.isEmpty() && UpAxis.named(up) == null) {
      throw new IllegalArgumentException("up must be x, y, z, -x, -y or -z, not '" + up + "'");
    }
  }

  private static String normalize(String value) {
    return value.replace(" ", "").toLowerCase(Locale.ROOT);
  }
}

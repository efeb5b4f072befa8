package org.bonestream.video;

/**
 * The images that could not be decoded, or only in part.
 *
 * @param firstCause the first one's file and fault, if each image is a file; otherwise empty
 */
public record Damage(int images, String firstCause) {
  public static final Damage NONE = new Damage(0, "");

  public Damage plus(Damage later) {
    return new Damage(images + later.images, images > 0 ? firstCause : later.firstCause);
  }
}

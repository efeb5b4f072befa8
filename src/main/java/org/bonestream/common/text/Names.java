package org.bonestream.common.text;

import java.text.Normalizer;

/** The one spelling of a performer's, camera's or take's name. */
public final class Names {
  private Names() {}

  /**
   * Returns the name in Unicode's Normalization Form C (NFC). An accented letter can be one
   * character or a letter and a combining mark, as in macOS's file names, and the two look the
   * same.
   */
  public static String normalized(String name) {
    for (int at = 0; at < name.length(); at++) {
      if (name.charAt(at) > Byte.MAX_VALUE) {
        return Normalizer.normalize(name, Normalizer.Form.NFC);
      }
    }
    return name;
  }
}

package org.bonestream.take;

import java.util.Locale;

/** Why a take ended, or a camera left one. Stored by name. */
public enum EndReason {
  END,
  NEW_TAKE,
  CLOCK_JUMP,
  SILENCE,
  END_OF_INPUT;

  /** As take records spell it. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}

package org.bonestream.solve.arkit;

import java.io.Serializable;

/**
 * How ARKit's joints are read.
 *
 * @param neutral a JSON file with the model matrices of the device's neutral skeleton; empty for
 *     the built-in one
 */
public record ArkitSettings(String neutral) implements Serializable {
  public static final ArkitSettings DEFAULTS = new ArkitSettings("");
}

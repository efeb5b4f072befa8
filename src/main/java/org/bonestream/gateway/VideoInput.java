package org.bonestream.gateway;

import org.bonestream.detect.DetectorSize;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Recording;
import org.bonestream.input.RecordingSink;

/**
 * What the gateway needs for videos and for the page's camera. Nothing is loaded until one is used.
 *
 * @param models the tarball or folder of the detector's models; empty to fetch and cache them
 */
public record VideoInput(DetectorSize detector, String models, MatchingReader reader) {
  /** Reads a recording so that one person has one name in all its cameras. */
  @FunctionalInterface
  public interface MatchingReader {
    void read(Recording recording, InputSettings settings, RecordingSink sink);
  }
}

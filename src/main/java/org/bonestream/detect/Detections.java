package org.bonestream.detect;

import java.io.Serializable;
import java.util.function.Consumer;
import org.bonestream.common.BadInputException;
import org.bonestream.video.Damage;
import org.bonestream.video.FootageSegment;

/** Gives the landmarks of videos, wherever and whenever they were detected. */
public interface Detections extends Serializable {
  /**
   * Gives the segment's frames in their order, and returns which of its images were damaged. Throws
   * {@link BadInputException} if it cannot be read.
   */
  Damage read(FootageSegment segment, Consumer<DetectedFrame> out, Consumer<String> notes);
}

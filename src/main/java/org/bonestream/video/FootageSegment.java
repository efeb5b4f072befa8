package org.bonestream.video;

import java.io.Serializable;
import org.bonestream.common.BadInputException;

/** A part of {@link Footage} that can be decoded without the parts before it. */
public sealed interface FootageSegment extends Serializable permits VideoSegment, PictureSegment {
  /** The file or folder, for messages. */
  String file();

  /** The time of its own first image. Earlier ones are a lead-in, which lets a tracker settle. */
  long fromUs();

  /** Throws {@link BadInputException} if it cannot be read. */
  ImageStream open();
}

package org.bonestream.export;

import java.io.IOException;
import java.io.OutputStream;
import org.bonestream.capture.Frame;
import org.bonestream.message.FrameWriter;
import org.bonestream.skeleton.Motion;

/** Writes a take's frames as the messages from which it can be solved again. */
final class LandmarksWriter {
  private LandmarksWriter() {}

  /**
   * Each message names the take, so that the files of one performer's takes are never read as parts
   * or cameras of one. The end message closes the take when the file is sent to a live job.
   */
  static void write(Motion motion, Iterable<Frame> frames, OutputStream out) throws IOException {
    for (Frame frame : frames) {
      out.write(FrameWriter.write(frame.withTake(motion.take())));
      out.write('\n');
    }
    out.write(FrameWriter.write(Frame.end(motion.performer(), "")));
    out.write('\n');
  }
}

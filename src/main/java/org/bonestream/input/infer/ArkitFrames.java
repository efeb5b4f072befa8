package org.bonestream.input.infer;

import java.util.Arrays;
import java.util.Iterator;
import org.bonestream.capture.Frame;
import org.bonestream.input.raw.FrameSource;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.input.raw.RawRecording;
import org.jspecify.annotations.Nullable;

/** The frames of one view of a {@link RawRecording} that holds ARKit's matrices, in time order. */
public final class ArkitFrames implements FrameSource {
  private static final int MATRIX_SIZE = 16;

  private final Iterator<FrameOrder.OrderedFrame> frames;
  private final String performer;
  private final String camera;

  public ArkitFrames(FrameOrder order, String performer, String camera) {
    frames = order.frames();
    this.performer = performer;
    this.camera = camera;
  }

  public static boolean isIn(RawRecording recording) {
    return recording.surveys().stream()
        .anyMatch(survey -> survey.list().equals(RawPoints.ARKIT_LIST));
  }

  @Override
  public @Nullable Frame next() {
    if (!frames.hasNext()) {
      return null;
    }
    FrameOrder.OrderedFrame frame = frames.next();
    return new Frame(performer, camera, frame.take(), frame.timestampUs(), joints(frame.raw()));
  }

  private static Frame.Joints joints(RawFrame frame) {
    for (RawFrame.RawPerson person : frame.people()) {
      RawPoints points = person.lists().get(0);
      if (points.list().equals(RawPoints.ARKIT_LIST)
          && points.count() * RawPoints.STRIDE > Frame.Joints.COUNT * MATRIX_SIZE) {
        float[] values = points.values();
        return new Frame.Joints(
            Arrays.copyOf(values, MATRIX_SIZE),
            Arrays.copyOfRange(values, MATRIX_SIZE, values.length));
      }
    }
    return new Frame.Joints(Frame.ABSENT, Frame.ABSENT);
  }
}

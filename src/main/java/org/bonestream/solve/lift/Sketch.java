package org.bonestream.solve.lift;

import java.io.IOException;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/**
 * One picture of a performer as a stick figure, in the tangents of a {@link VirtualCamera}.
 *
 * @param spans x and y of each {@link Link}, then of the hips' direction; NaN where unseen
 */
public record Sketch(long timestampUs, float[] spans) {
  /** The index in the spans of the direction in which the camera sees the hips. */
  static final int PLACE = Link.ALL.size();

  static final Codec<Sketch> CODEC =
      new Codec<>() {
        @Override
        public void write(Sketch sketch, StateIo io) throws IOException {
          io.longInteger(sketch.timestampUs);
          io.sizedFloats(sketch.spans);
        }

        @Override
        public Sketch read(StateIo io) throws IOException {
          return new Sketch(io.longInteger(0), io.sizedFloats(Frame.ABSENT));
        }
      };

  public static Sketch of(long timestampUs, VirtualCamera view) {
    float[] spans = new float[2 * PLACE + 2];
    for (int i = 0; i < PLACE; i++) {
      Link link = Link.ALL.get(i);
      spans[2 * i] = (float) (view.x[link.to()] - view.x[link.from()]);
      spans[2 * i + 1] = (float) (view.y[link.to()] - view.y[link.from()]);
    }
    boolean placed = view.has(Landmark.PELVIS.ordinal());
    spans[2 * PLACE] = placed ? (float) view.sight.x : Float.NaN;
    spans[2 * PLACE + 1] = placed ? (float) view.sight.y : Float.NaN;
    return new Sketch(timestampUs, spans);
  }

  boolean has(int link) {
    return !Float.isNaN(spans[2 * link]);
  }

  double x(int link) {
    return spans[2 * link];
  }

  double y(int link) {
    return spans[2 * link + 1];
  }

  double length(int link) {
    return Math.sqrt(x(link) * x(link) + y(link) * y(link));
  }

  /** Whether enough of a body is seen to have a size. */
  public boolean showsSomebody() {
    for (int link = 0; link < Link.MAIN; link++) {
      if (length(link) > 1e-6) {
        return true;
      }
    }
    return false;
  }
}

package org.bonestream.solve.body.depth;

import static org.bonestream.capture.Landmark.*;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;

/**
 * A second opinion on MediaPipe's depth, from the lifter, which sees only the picture but follows
 * it through time. The two err differently, and slowly, so a few opinions a second are enough.
 *
 * @param nearer for each landmark, how many metres nearer to the camera the lifter has it
 */
record DepthHint(long timestampUs, float[] nearer) {

  static final float[] NONE = new float[Landmark.COUNT];

  /** MediaPipe's bodies beside the lifter's. */
  private static final float SIZE = 0.9f;

  private static final float[] NO_POINTS = new float[3 * Landmark.COUNT];

  static {
    Arrays.fill(NO_POINTS, Float.NaN);
  }

  static final Codec<DepthHint> CODEC =
      new Codec<>() {
        @Override
        public void write(DepthHint hint, StateIo io) throws IOException {
          io.longInteger(hint.timestampUs);
          io.sizedFloats(hint.nearer);
        }

        @Override
        public DepthHint read(StateIo io) throws IOException {
          return new DepthHint(io.longInteger(0), io.sizedFloats(NONE));
        }
      };

  static boolean helps(Observation seen) {
    return ViewSpaceLandmarks.hasMediaPipeDepth(seen) && seen.hasPixel(LEFT_SHOULDER.ordinal());
  }

  /** What to ask the lifter. */
  static Observation flattened(Observation seen) {
    return new Observation(
        seen.timestampUs(),
        seen.camera(),
        seen.layout(),
        seen.origin(),
        Depth.NONE,
        NO_POINTS,
        seen.pixels(),
        seen.visibility(),
        seen.width(),
        seen.height());
  }

  static DepthHint between(Observation seen, Observation lifted) {
    float[] nearer = new float[Landmark.COUNT];
    for (int i = LEFT_SHOULDER.ordinal(); i < PELVIS.ordinal(); i++) {
      boolean joint =
          i <= RIGHT_WRIST.ordinal() || (i >= LEFT_HIP.ordinal() && i <= RIGHT_ANKLE.ordinal());
      boolean first =
          i <= RIGHT_SHOULDER.ordinal() || i == LEFT_HIP.ordinal() || i == RIGHT_HIP.ordinal();
      float difference = SIZE * lifted.points()[3 * i + 2] - seen.points()[3 * i + 2];
      // Two places back is the landmark that this one hangs from, or that moves with it.
      nearer[i] = joint && Math.abs(difference) < 1 ? difference : first ? 0 : nearer[i - 2];
    }
    float shoulders = (nearer[LEFT_SHOULDER.ordinal()] + nearer[RIGHT_SHOULDER.ordinal()]) / 2;
    Arrays.fill(nearer, 0, LEFT_SHOULDER.ordinal(), shoulders);
    return new DepthHint(seen.timestampUs(), nearer);
  }

  /** Moves {@code values} this share of the way to the opinion. */
  void pull(float[] values, double share) {
    for (int i = 0; i < values.length; i++) {
      values[i] += (float) share * (nearer[i] - values[i]);
    }
  }
}

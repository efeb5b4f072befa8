package org.bonestream.solve.lift;

import java.io.IOException;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;

/** Lays flat keypoints in the plane of the hips, at the size of an adult's trunk. */
public final class LiveLifter implements Stateful {
  private static final float TRUNK_METRES = 0.5f;

  LiveLifter() {}

  public Observation lift(Observation seen) {
    float[] pixels = seen.pixels();
    int hip = 2 * Landmark.LEFT_HIP.ordinal();
    int shoulder = 2 * Landmark.LEFT_SHOULDER.ordinal();
    float x = (pixels[hip] + pixels[hip + 2]) / 2;
    float y = (pixels[hip + 1] + pixels[hip + 3]) / 2;
    float dx = (pixels[shoulder] + pixels[shoulder + 2]) / 2 - x;
    float dy = (pixels[shoulder + 1] + pixels[shoulder + 3]) / 2 - y;
    float trunk = (float) Math.sqrt(dx * dx + dy * dy);
    if (seen.depth() != Observation.Depth.NONE || !(trunk > 0)) {
      return seen;
    }
    float[] points = seen.points().clone();
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (seen.hasPixel(i)) {
        points[3 * i] = (pixels[2 * i] - x) * TRUNK_METRES / trunk;
        points[3 * i + 1] = (y - pixels[2 * i + 1]) * TRUNK_METRES / trunk;
        points[3 * i + 2] = 0;
      }
    }
    return new Observation(
        seen.timestampUs(),
        seen.camera(),
        seen.layout(),
        Observation.Origin.HIPS,
        Observation.Depth.LIFTED,
        points,
        pixels,
        seen.visibility(),
        seen.width(),
        seen.height());
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the lifter", 1);
  }
}

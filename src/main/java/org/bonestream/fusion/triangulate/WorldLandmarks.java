package org.bonestream.fusion.triangulate;

import java.io.IOException;
import org.bonestream.capture.Landmark;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.fusion.camera.Geometry;
import org.joml.Vector3d;

/**
 * A body at one time on the common clock. It is never changed once built.
 *
 * @param points by landmark, in world space and metres; NaN where unknown
 */
public record WorldLandmarks(long timeUs, Vector3d[] points) {
  static final Codec<WorldLandmarks> CODEC =
      new Codec<>() {
        @Override
        public void write(WorldLandmarks body, StateIo io) throws IOException {
          io.longInteger(body.timeUs);
          for (Vector3d point : body.points) {
            io.numbers(new double[] {point.x, point.y, point.z});
          }
        }

        @Override
        public WorldLandmarks read(StateIo io) throws IOException {
          WorldLandmarks body = unknown(io.longInteger(0));
          double[] xyz = new double[3];
          for (Vector3d point : body.points) {
            io.numbers(xyz);
            point.set(xyz);
          }
          return body;
        }
      };

  static WorldLandmarks unknown(long timeUs) {
    return new WorldLandmarks(timeUs, Geometry.unknownPoints(Landmark.COUNT));
  }
}

package org.bonestream.fusion;

import java.io.IOException;
import org.bonestream.capture.Landmark;
import org.bonestream.common.Codec;
import org.bonestream.common.StateIo;
import org.joml.Vector3d;

/** The landmarks' places in the studio at one time. Never changed once built. */
record Placed(long timeUs, Vector3d[] points) {
  static final Codec<Placed> CODEC =
      new Codec<>() {
        @Override
        public void write(Placed body, StateIo io) throws IOException {
          io.longInteger(body.timeUs);
          for (Vector3d point : body.points) {
            io.numbers(new double[] {point.x, point.y, point.z});
          }
        }

        @Override
        public Placed read(StateIo io) throws IOException {
          Placed body = nowhere(io.longInteger(0));
          double[] xyz = new double[3];
          for (Vector3d point : body.points) {
            io.numbers(xyz);
            point.set(xyz);
          }
          return body;
        }
      };

  static Placed nowhere(long timeUs) {
    return new Placed(timeUs, Geometry.unknown(Landmark.COUNT));
  }
}

package org.bonestream.fusion;

import java.util.function.DoubleUnaryOperator;
import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.Geometry;
import org.joml.Matrix3d;
import org.joml.Vector3d;

/**
 * A synthetic adult who wanders, turns and swings their limbs without ever repeating a movement.
 *
 * @param x the centre of their path on the floor, in metres; likewise {@code z}
 * @param liveliness 1 for brisk movement, 0 for standing still
 * @param style any number; people of different styles move differently
 */
public record SimulatedPerformer(double x, double z, double liveliness, double style) {
  public static final SimulatedPerformer DEFAULT = new SimulatedPerformer(0, 0, 1, 0);

  /** MediaPipe's 33 landmarks in model space; the others are unknown. */
  public Vector3d[] at(double seconds) {
    double t = seconds + 17 * style;
    Vector3d[] body = onTheSpot(seconds);
    for (Vector3d point : body) {
      point
          .rotateY(liveliness * 1.5 * Math.sin(0.6 * t))
          .add(
              x + liveliness * 0.6 * Math.sin(0.7 * t),
              0,
              z + liveliness * 0.6 * Math.sin(0.45 * t));
    }
    return body;
  }

  /**
   * The same limb motion at the origin, facing +Z. Unlike in {@link #at}, no standing foot slides.
   */
  public Vector3d[] onTheSpot(double seconds) {
    double t = seconds + 17 * style;
    DoubleUnaryOperator wave =
        k -> liveliness * (Math.sin((2.3 + 0.37 * k) * t + k) + Math.sin((0.9 + 0.83 * k) * t)) / 2;
    Vector3d[] body = Geometry.unknownPoints(Landmark.COUNT);
    body[0].set(0, 1.59, 0.11);
    for (int side = 0; side < 2; side++) {
      double sideSign = side == 0 ? 1 : -1;
      for (int eye = 0; eye < 3; eye++) {
        body[1 + 3 * side + eye].set(sideSign * (0.02 + 0.01 * eye), 1.63, 0.09);
      }
      body[7 + side].set(sideSign * 0.08, 1.61, 0);
      body[9 + side].set(sideSign * 0.025, 1.55, 0.09);
      Matrix3d arm =
          new Matrix3d()
              .rotateX(-wave.applyAsDouble(1 + side))
              .rotateZ(sideSign * (0.7 + 0.6 * wave.applyAsDouble(3 + side)));
      body[11 + side].set(sideSign * 0.17, 1.43, 0);
      attach(body, 13 + side, 11 + side, arm, 0, -0.29, 0);
      arm.rotateX(-0.8 - 0.7 * wave.applyAsDouble(5 + side));
      attach(body, 15 + side, 13 + side, arm, 0, -0.25, 0);
      attach(body, 17 + side, 15 + side, arm, 0, -0.08, -0.03);
      attach(body, 19 + side, 15 + side, arm, 0, -0.09, 0.03);
      attach(body, 21 + side, 15 + side, arm, 0, -0.04, 0.04);
      // One leg lifts while the other stands.
      double lift = Math.max(0, sideSign * wave.applyAsDouble(2.5));
      Matrix3d leg = new Matrix3d().rotateX(-0.05 - lift);
      body[23 + side].set(sideSign * 0.1, 0.93, 0);
      attach(body, 25 + side, 23 + side, leg, 0, -0.42, 0);
      attach(body, 27 + side, 25 + side, leg.rotateX(0.1 + 1.5 * lift), 0, -0.42, 0);
      attach(body, 29 + side, 27 + side, leg, 0, -0.05, -0.05);
      attach(body, 31 + side, 27 + side, leg, 0, -0.07, 0.15);
    }
    return body;
  }

  private static void attach(
      Vector3d[] body, int child, int parent, Matrix3d rotation, double x, double y, double z) {
    rotation.transform(body[child].set(x, y, z)).add(body[parent]);
  }
}

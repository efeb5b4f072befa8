package org.bonestream.train.corpus;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Bone;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Places a random camera so that it keeps a performer, or the upper body, in view. */
final class CameraPlacement {
  private static final int[][] SHAPES = {{4, 3}, {16, 9}, {16, 9}, {9, 16}, {3, 4}};
  private static final int LANDSCAPE_SHAPES = 3;

  /** About how far the head, hands and feet reach beyond their joints. */
  private static final double MARGIN_METERS = 0.17;

  private static final double MIN_DEPTH_METERS = 0.45;
  private static final double MAX_DISTANCE_METERS = 15;

  /** Pictures are as large as gives the detector, whose input has 256 pixels, all it can use. */
  private static final double PIXELS_PER_METER = 125;

  private CameraPlacement() {}

  /**
   * Chooses the camera.
   *
   * @param joints for each frame, of a performance that is centred on the origin
   * @param overhead whether to look down through a wide lens, as from the corner of a room
   */
  static CorpusCamera choose(
      SplitMix64 random, Vector3d[][] joints, Quaterniond hips, boolean overhead) {
    Vector3d[] middle = joints[joints.length / 2];
    boolean upright = middle[Bone.HEAD.ordinal()].y - middle[0].y > 0.45 && middle[0].y > 0.4;
    boolean inPlace = Arrays.stream(joints).allMatch(frame -> frame[0].distance(middle[0]) < 0.6);
    boolean upperBody = !overhead && upright && inPlace && random.chance(0.16);
    double cut = upperBody ? middle[0].y + random.uniform(-0.3, 0.35) : Double.NEGATIVE_INFINITY;
    List<Vector3d> points =
        Arrays.stream(joints).flatMap(Arrays::stream).filter(joint -> joint.y > cut).toList();
    Vector3d target =
        points.stream()
            .reduce(new Vector3d(), (sum, point) -> sum.add(point, new Vector3d()))
            .div(points.size());
    int[] shape = SHAPES[random.nextInt(upperBody ? LANDSCAPE_SHAPES : SHAPES.length)];
    double degrees =
        overhead ? random.uniform(80, 105) : random.uniform(45, random.chance(0.7) ? 85 : 105);
    double focal = Math.hypot(shape[0], shape[1]) / 2 / Math.tan(Math.toRadians(degrees) / 2);
    double height =
        upperBody ? target.y + random.uniform(-0.35, 0.3) : height(random, overhead, upright);
    Vector3d facing = hips.transformUnit(new Vector3d(0, 0, 1));
    double bearing =
        upright && random.chance(upperBody ? 0.7 : 0.35)
            ? Math.atan2(facing.x, facing.z) + random.normal(0.6)
            : random.uniform(0, 2 * Math.PI);
    boolean level = !upperBody && Math.abs(height - target.y) < 0.7 && random.chance(0.25);
    double pan =
        Math.atan(Ramps.clamp(random.normal(upperBody ? 0.1 : 0.25), 0.65) * shape[0] / 2 / focal);
    double tilt = upperBody ? 0 : Math.atan(random.normal(0.12) * shape[1] / 2 / focal);
    double roll = random.normal(random.chance(0.15) ? 0.1 : 0.02);
    int longSide = Math.max(shape[0], shape[1]);
    BiFunction<Double, Double, CorpusCamera> at =
        (distance, lift) -> {
          double pixels =
              PIXELS_PER_METER * Math.hypot(distance, height - target.y) / focal * longSide;
          int unit = (int) Math.round(Math.max(448, Math.min(960, pixels)) / longSide);
          double pitch = level ? 0 : Math.atan2(height - target.y, distance) + tilt - lift;
          Quaterniond turn =
              new Quaterniond()
                  .rotateY(bearing + pan)
                  .rotateX(-pitch)
                  .rotateZ(roll)
                  .mul(1, 0, 0, 0)
                  .conjugate();
          Vector3d eye =
              new Vector3d(0, height, distance).rotateY(bearing).add(target.x, 0, target.z);
          return new CorpusCamera(
              unit * shape[0], unit * shape[1], unit * focal, turn, turn.transform(eye).negate());
        };
    double distance = upperBody ? 0.7 : overhead ? random.uniform(1.5, 3.5) : 1.4;
    while (distance < MAX_DISTANCE_METERS && !sees(at.apply(distance, 0.0), points)) {
      distance *= 1.05;
    }
    distance *=
        random.uniform(1, !upperBody && !overhead && inPlace && random.chance(0.35) ? 2 : 1.25);
    // The camera tilts up until the lower edge of the picture cuts off the rest of the body.
    double lift = 0;
    while (upperBody && sees(at.apply(distance, lift), points)) {
      lift += 0.03;
    }
    return at.apply(distance, lift);
  }

  private static double height(SplitMix64 random, boolean overhead, boolean upright) {
    if (overhead) {
      return random.uniform(2, 3);
    }
    return random.chance(0.6)
        ? random.uniform(0.7, 1.7)
        : random.uniform(0.15, upright ? 2.6 : 1.6);
  }

  private static boolean sees(CorpusCamera camera, List<Vector3d> points) {
    return points.stream()
        .map(camera::project)
        .allMatch(
            pixel -> {
              double margin = MARGIN_METERS * camera.focalPx() / pixel.z;
              return pixel.z > MIN_DEPTH_METERS
                  && Math.min(pixel.x, pixel.y) > margin
                  && pixel.x < camera.width() - margin
                  && pixel.y < camera.height() - margin;
            });
  }
}

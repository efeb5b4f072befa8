package org.bonestream.solve.body;

import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.math.Vectors;
import org.bonestream.solve.body.segment.BoneAxes;
import org.bonestream.solve.body.segment.Proportions;
import org.bonestream.solve.body.segment.Segment;
import org.bonestream.solve.body.segment.Segments;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.joml.Matrix3dc;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;
import org.jspecify.annotations.Nullable;

/**
 * What the prior's two networks read and write, shared by the solver and the trainer. All of it is
 * in the torso's frame and free of scale, so they know neither heading nor size.
 *
 * <p>The pose network only corrects what was measured. For each of {@link #VECTORS} axes it gives a
 * free offset and a further shift along the line of sight; two last outputs tell whether each foot
 * is planted, as logits. The level network reads the same, but with the picture's up in place of
 * the true one, and gives the true up, less the torso's own.
 */
public final class PriorCoding {
  public static final int VECTORS = BoneAxes.COUNT;

  private static final int PER_SEGMENT = 6;
  private static final int SIGHT = PER_SEGMENT * Segment.COUNT;
  private static final int UP = SIGHT + 3;
  private static final int SOURCE = UP + 3;
  public static final int INPUTS = SOURCE + 4;

  public static final int SHIFTS = 3 * VECTORS;
  public static final int CONTACTS = SHIFTS + VECTORS;
  public static final int OUTPUTS = CONTACTS + 2;

  /** How much of a segment usually shows across the view; taking it off centres that input. */
  private static final double TYPICAL_FLAT_SHARE = 0.8;

  private static final Vector3dc PICTURE_UP = new Vector3d(0, 1, 0);

  private final float[] input = new float[INPUTS];
  private final Vector3d[] measured = Vectors.array(VECTORS);
  private final Vector3d scratch = new Vector3d();

  /**
   * One case to learn from.
   *
   * @param offsets what takes each measured axis to the true one
   * @param sight the unit line of sight, along which the shifts act
   * @param up what the level network should give
   */
  public record Case(float[] input, float[] offsets, float[] sight, float[] up) {}

  /** Makes cases for the trainer, by the same steps that the solver takes. */
  public static final class Teacher {
    private final PriorCoding coding = new PriorCoding();
    private final Segments segments = new Segments();
    private final ViewSpaceLandmarks sighting;

    public Teacher(double fieldOfView) {
      sighting = new ViewSpaceLandmarks(fieldOfView);
    }

    /**
     * Returns null if the observation shows no body. Directions are in the observation's frame.
     *
     * @param world the true rotations
     * @param build what the solver would have learned of {@link #build}
     * @param toldUp what the pose network is told is up; null for a case of the level network
     */
    public @Nullable Case explain(
        Observation seen,
        Quaterniondc[] world,
        double[] build,
        Vector3dc up,
        @Nullable Vector3dc toldUp) {
      if (!sighting.load(seen) || !segments.measure(sighting)) {
        return null;
      }
      Vector3d vector = new Vector3d();
      coding.encode(sighting, segments, build, sighting.hasMediaPipeDepth() ? 1 : 0);
      float[] input =
          toldUp == null
              ? coding.forLevel(segments)
              : coding.forPose(
                  segments, sighting.viewToCamera().transformInverseUnit(toldUp, vector));
      Case made = new Case(input.clone(), new float[SHIFTS], new float[3], new float[3]);
      for (int i = 0; i < VECTORS; i++) {
        BoneAxes.rotated(i, world[BoneAxes.bone(i)], vector);
        sighting.viewToCamera().transformInverseUnit(vector).sub(coding.measured[i]);
        put(segments.torso().transformTranspose(vector), 1, made.offsets, 3 * i);
      }
      put(segments.torso().getRow(2, vector), 1, made.sight, 0);
      sighting.viewToCamera().transformInverseUnit(up, vector);
      put(segments.torso().transformTranspose(vector).sub(0, 1, 0), 1, made.up, 0);
      return made;
    }
  }

  /**
   * How long the limbs, trunk, shoulders and hips between these landmarks are, beside the usual.
   */
  public static double[] build(Vector3d[] marks) {
    double[] build = new double[Segment.HIPS.ordinal() + 1];
    for (int i = 0; i < build.length; i++) {
      Segment segment = Segment.ALL.get(i);
      build[i] =
          ViewSpaceLandmarks.span(marks, segment, new Vector3d()).length() / segment.usualLength;
    }
    return build;
  }

  /** Whether this axis runs along one of the eight long bones of the limbs. */
  public static boolean isLong(int vector) {
    return BoneAxes.isLong(vector);
  }

  /**
   * Reads a sighting.
   *
   * @param build see {@link Proportions#relativeLengths}
   * @param mediaPipe from 0 to 1: how far the depth has the faults of MediaPipe's
   */
  void encode(ViewSpaceLandmarks sighting, Segments segments, double[] build, double mediaPipe) {
    Matrix3dc torso = segments.torso();
    boolean triangulated = sighting.depth() == Depth.TRIANGULATED;
    double size = 0;
    for (int i = 0; i < Segment.LONG_COUNT; i++) {
      size += build[i] / Segment.LONG_COUNT;
    }
    for (int i = 0, at = 0; i < Segment.COUNT; i++, at += PER_SEGMENT) {
      Segment segment = Segment.ALL.get(i);
      double weight = segments.weight(segment);
      Vector3dc span = segments.span(segment);
      double own = i < build.length ? build[i] / size : 1;
      double scale = weight / (segments.size() * own * segment.usualLength);
      double sure = triangulated ? segments.length(segment) : segments.inPlaneLength(segment);
      put(torso.transformTranspose(span, scratch), 1.5 * scale, input, at);
      input[at + 3] = (float) (3 * (scale * sure - weight * TYPICAL_FLAT_SHARE));
      input[at + 4] = triangulated ? 0 : (float) (1.5 * scale * span.z());
      input[at + 5] = (float) (1 - segments.reliability(segment));
    }
    put(torso.getRow(2, scratch), triangulated ? 0 : 1.5, input, SIGHT);
    input[SOURCE] = triangulated ? 1 : 0;
    input[SOURCE + 1] = triangulated ? 0 : (float) (1 - mediaPipe);
    input[SOURCE + 2] = triangulated || sighting.hasImage() ? 0 : 1;
    input[SOURCE + 3] =
        sighting.hasImage()
            ? (float) Math.min(2, 6 * segments.size() / sighting.distance() - 1.5)
            : 0;
    measure(segments);
  }

  /** The level network's input, which the next call overwrites. */
  float[] forLevel(Segments segments) {
    return forPose(segments, PICTURE_UP);
  }

  /** The pose network's input, which the next call overwrites. Up is in the view's frame. */
  float[] forPose(Segments segments, Vector3dc up) {
    put(segments.torso().transformTranspose(up, scratch), 3, input, UP);
    input[UP + 1] -= 3;
    return input;
  }

  /** Turns the level network's answer into the true up in the view's frame. */
  static void decodeUp(float[] output, Segments segments, Vector3d up) {
    Vectors.normalizeOrUp(segments.torso().transform(up.set(output[0], output[1] + 1, output[2])));
  }

  /** Turns the pose network's answer into unit axes in the view's frame. */
  void decode(float[] output, Segments segments, Vector3d[] axes) {
    for (int i = 0; i < VECTORS; i++) {
      Vector3d axis = axes[i].set(output[3 * i], output[3 * i + 1], output[3 * i + 2]);
      Vectors.normalizeOrUp(
          segments.torso().transform(axis).add(measured[i]).add(0, 0, output[SHIFTS + i]));
    }
  }

  private void measure(Segments segments) {
    for (int axis = 0; axis < BoneAxes.LIMBS; axis += 2) {
      segments.torso().getColumn(1, measured[axis]);
      segments.torso().getColumn(0, measured[axis + 1]);
    }
    measured[BoneAxes.HEAD + 1]
        .mul(1 - segments.weight(Segment.EARS))
        .add(segments.direction(Segment.EARS, scratch));
    for (int side = 0; side < 2; side++) {
      int arm = BoneAxes.arm(side);
      segments.direction(Segment.LEFT_UPPER_ARM.onSide(side), measured[arm + BoneAxes.UPPER]);
      segments.direction(Segment.LEFT_FOREARM.onSide(side), measured[arm + BoneAxes.LOWER]);
      measured[arm + BoneAxes.UPPER].cross(
          measured[arm + BoneAxes.LOWER], measured[arm + BoneAxes.HINGE]);
      measured[arm + BoneAxes.TIP].set(measured[arm + BoneAxes.LOWER]);
      int leg = BoneAxes.leg(side);
      segments.direction(Segment.LEFT_THIGH.onSide(side), measured[leg + BoneAxes.UPPER]);
      segments.direction(Segment.LEFT_SHIN.onSide(side), measured[leg + BoneAxes.LOWER]);
      segments.direction(Segment.LEFT_SOLE.onSide(side), measured[leg + BoneAxes.TIP]);
      segments.torso().getColumn(0, measured[leg + BoneAxes.HINGE]);
      segments.torso().getColumn(0, measured[leg + BoneAxes.ROLL]);
    }
  }

  private static void put(Vector3d vector, double scale, float[] into, int at) {
    into[at] = (float) (scale * vector.x);
    into[at + 1] = (float) (scale * vector.y);
    into[at + 2] = (float) (scale * vector.z);
  }
}

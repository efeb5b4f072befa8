package org.bonestream.fusion.camera;

import static org.bonestream.capture.Landmark.HEAD_TOP;
import static org.bonestream.capture.Landmark.LEFT_ANKLE;
import static org.bonestream.capture.Landmark.LEFT_EAR;
import static org.bonestream.capture.Landmark.LEFT_ELBOW;
import static org.bonestream.capture.Landmark.LEFT_EYE;
import static org.bonestream.capture.Landmark.LEFT_EYE_INNER;
import static org.bonestream.capture.Landmark.LEFT_EYE_OUTER;
import static org.bonestream.capture.Landmark.LEFT_FOOT_INDEX;
import static org.bonestream.capture.Landmark.LEFT_HEEL;
import static org.bonestream.capture.Landmark.LEFT_HIP;
import static org.bonestream.capture.Landmark.LEFT_INDEX;
import static org.bonestream.capture.Landmark.LEFT_KNEE;
import static org.bonestream.capture.Landmark.LEFT_PINKY;
import static org.bonestream.capture.Landmark.LEFT_SHOULDER;
import static org.bonestream.capture.Landmark.LEFT_SMALL_TOE;
import static org.bonestream.capture.Landmark.LEFT_THUMB;
import static org.bonestream.capture.Landmark.LEFT_WRIST;
import static org.bonestream.capture.Landmark.MOUTH_LEFT;
import static org.bonestream.capture.Landmark.NOSE;
import static org.bonestream.capture.Landmark.PELVIS;
import static org.bonestream.capture.Landmark.RIGHT_SHOULDER;
import static org.bonestream.capture.Landmark.SPINE;
import static org.bonestream.capture.Landmark.THORAX;
import static org.bonestream.capture.Landmark.UPPER_NECK;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.capture.Landmark;
import org.joml.Vector3d;

/**
 * The landmarks as a tree whose root is the left shoulder, and the proportions of a typical adult.
 * A landmark is given by its ordinal, and a body is an array of points indexed by it. The arrays of
 * landmarks are shared, and must not be changed.
 */
public final class LandmarkTree {
  /** The kind of edge between a landmark and its parent. */
  public enum TreeEdge {
    /** An edge of no fixed length. */
    LOOSE,
    /** An edge across the trunk, which bends a little. */
    TRUNK,
    /** A long bone of an arm or a leg. */
    LIMB,
    /** A short edge within a hand, a foot or the head. */
    DETAIL
  }

  /** A segment of the left side, with its typical length as a fraction of a person's height. */
  public record ReferenceSegment(int from, int to, double heightFraction) {}

  /** The height that is assumed where nothing else gives the scale. */
  public static final double ADULT_HEIGHT_METERS = 1.72;

  /** The height of the shortest plausible performer. */
  public static final double MIN_HEIGHT_METERS = 0.9;

  /** The height of the tallest plausible performer. */
  public static final double MAX_HEIGHT_METERS = 2.4;

  /** The parent of the root. */
  public static final int NONE = -1;

  public static final int[] ARMS = bothSides(LEFT_SHOULDER, LEFT_ELBOW, LEFT_WRIST);
  public static final int[] LEGS = bothSides(LEFT_HIP, LEFT_KNEE, LEFT_ANKLE);
  public static final int[] HANDS = bothSides(LEFT_PINKY, LEFT_INDEX, LEFT_THUMB);
  public static final int[] FEET = bothSides(LEFT_HEEL, LEFT_FOOT_INDEX, LEFT_SMALL_TOE);
  public static final int[] FACE =
      bothSides(LEFT_EAR, LEFT_EYE, LEFT_EYE_INNER, LEFT_EYE_OUTER, MOUTH_LEFT);

  /**
   * The 13 main joints, which every layout has. Cameras are calibrated and checked on these alone.
   * Parents come before their children.
   */
  public static final int[] JOINTS = concat(ARMS, LEGS, new int[] {NOSE.ordinal()});

  /** Every landmark. Parents come before their children. */
  public static final int[] ALL =
      concat(JOINTS, HANDS, FEET, FACE, indices(HEAD_TOP, PELVIS, SPINE, THORAX, UPPER_NECK));

  /** The fractions are close to those of Drillis and Contini (1966), with a shorter upper arm. */
  public static final List<ReferenceSegment> SEGMENTS =
      List.of(
          new ReferenceSegment(LEFT_SHOULDER.ordinal(), LEFT_HIP.ordinal(), 0.29),
          new ReferenceSegment(LEFT_HIP.ordinal(), LEFT_KNEE.ordinal(), 0.245),
          new ReferenceSegment(LEFT_KNEE.ordinal(), LEFT_ANKLE.ordinal(), 0.245),
          new ReferenceSegment(LEFT_SHOULDER.ordinal(), LEFT_ELBOW.ordinal(), 0.17),
          new ReferenceSegment(LEFT_ELBOW.ordinal(), LEFT_WRIST.ordinal(), 0.145));

  private static final int[] PARENT = new int[Landmark.COUNT];
  private static final TreeEdge[] EDGE = new TreeEdge[Landmark.COUNT];

  static {
    Arrays.fill(PARENT, LEFT_SHOULDER.ordinal());
    Arrays.fill(EDGE, TreeEdge.LOOSE);
    PARENT[LEFT_SHOULDER.ordinal()] = NONE;
    PARENT[PELVIS.ordinal()] = LEFT_HIP.ordinal();
    EDGE[RIGHT_SHOULDER.ordinal()] = TreeEdge.TRUNK;
    attach(bothSides(LEFT_HIP), LEFT_SHOULDER, TreeEdge.TRUNK);
    attach(bothSides(LEFT_ELBOW), LEFT_SHOULDER, TreeEdge.LIMB);
    attach(bothSides(LEFT_WRIST), LEFT_ELBOW, TreeEdge.LIMB);
    attach(bothSides(LEFT_KNEE), LEFT_HIP, TreeEdge.LIMB);
    attach(bothSides(LEFT_ANKLE), LEFT_KNEE, TreeEdge.LIMB);
    attach(HANDS, LEFT_WRIST, TreeEdge.DETAIL);
    attach(FEET, LEFT_ANKLE, TreeEdge.DETAIL);
    attach(concat(FACE, indices(HEAD_TOP)), NOSE, TreeEdge.DETAIL);
  }

  private LandmarkTree() {}

  public static int parent(int landmark) {
    return PARENT[landmark];
  }

  public static TreeEdge edge(int landmark) {
    return EDGE[landmark];
  }

  /** The point halfway between a left landmark and its right counterpart. */
  public static Vector3d midpoint(Vector3d[] body, Landmark left) {
    return new Vector3d(body[left.ordinal()]).add(body[Landmark.opposite(left.ordinal())]).mul(0.5);
  }

  /** The unit vector that points out of the chest. */
  public static Vector3d forward(Vector3d[] body) {
    Vector3d shoulders = midpoint(body, LEFT_SHOULDER);
    Vector3d left = new Vector3d(body[LEFT_SHOULDER.ordinal()]).sub(shoulders);
    return left.cross(shoulders.sub(midpoint(body, LEFT_HIP))).normalize();
  }

  /** The mean of the main joints that are known; unknown if none is. */
  public static Vector3d centroid(Vector3d[] body) {
    Vector3d sum = new Vector3d();
    int count = 0;
    for (int joint : JOINTS) {
      if (Geometry.isKnown(body[joint])) {
        sum.add(body[joint]);
        count++;
      }
    }
    return sum.div(count);
  }

  /** The mean of the centroids that are known; unknown if none is. */
  public static Vector3d meanCentroid(List<Vector3d[]> bodies) {
    Vector3d sum = new Vector3d();
    int count = 0;
    for (Vector3d[] body : bodies) {
      Vector3d centroid = centroid(body);
      if (Geometry.isKnown(centroid)) {
        sum.add(centroid);
        count++;
      }
    }
    return sum.div(count);
  }

  /**
   * The person's height in the points' own unit, from the median lengths of the {@link #SEGMENTS};
   * NaN if no segment is known.
   */
  public static double height(List<Vector3d[]> bodies) {
    double length = 0;
    double heightFraction = 0;
    for (ReferenceSegment segment : SEGMENTS) {
      Quantiles lengths = new Quantiles();
      for (Vector3d[] body : bodies) {
        lengths.add(body[segment.from()].distance(body[segment.to()]));
        lengths.add(
            body[Landmark.opposite(segment.from())].distance(
                body[Landmark.opposite(segment.to())]));
      }
      if (lengths.count() > 0) {
        length += lengths.median();
        heightFraction += segment.heightFraction();
      }
    }
    return length / heightFraction;
  }

  public static int[] concat(int[]... lists) {
    return Arrays.stream(lists).flatMapToInt(Arrays::stream).toArray();
  }

  /** Sets the parents of children that alternate between the left and the right side. */
  private static void attach(int[] children, Landmark leftParent, TreeEdge edge) {
    for (int i = 0; i < children.length; i++) {
      int parent = leftParent.ordinal();
      PARENT[children[i]] = i % 2 == 0 ? parent : Landmark.opposite(parent);
      EDGE[children[i]] = edge;
    }
  }

  /** Each left landmark, followed by its right counterpart. */
  private static int[] bothSides(Landmark... left) {
    return Arrays.stream(indices(left))
        .flatMap(index -> IntStream.of(index, Landmark.opposite(index)))
        .toArray();
  }

  private static int[] indices(Landmark... landmarks) {
    return Arrays.stream(landmarks).mapToInt(Landmark::ordinal).toArray();
  }
}

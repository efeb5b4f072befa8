package org.bonestream.fusion.triangulate;

import java.util.Arrays;
import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.SymmetricMatrix3;
import org.joml.Vector3d;

/**
 * The normal equations for a step of a body's landmarks, in which each term involves one landmark,
 * or one landmark and its parent. Block Gaussian elimination from the leaves of a tree causes no
 * fill-in (Parter 1961), so the time is linear in the number of landmarks.
 */
public final class TreeNormalEquations {
  /**
   * The weight, in 1/m², that holds a landmark with no other term, as if it were known to a metre.
   */
  private static final double DAMPING = 1;

  private final Vector3d[] rhs = Geometry.zeroVectors(Landmark.COUNT);

  private final int[] order;

  /**
   * Each landmark's own block. After {@link #factor}, it is the inverse of the eliminated block.
   */
  private final SymmetricMatrix3[] diagonal = new SymmetricMatrix3[Landmark.COUNT];

  /** The block that couples each landmark to its parent. */
  private final SymmetricMatrix3[] offDiagonal = new SymmetricMatrix3[Landmark.COUNT];

  private final Vector3d scratch = new Vector3d();

  /** Covers the landmarks in {@code order}, where parents must come before their children. */
  public TreeNormalEquations(int[] order) {
    this.order = order;
    Arrays.setAll(diagonal, i -> new SymmetricMatrix3());
    Arrays.setAll(offDiagonal, i -> new SymmetricMatrix3());
    clear();
  }

  /**
   * The right-hand side itself, by landmark. Passing it to {@link #solve} turns it into the step.
   */
  public Vector3d[] rhs() {
    return rhs;
  }

  public void clear() {
    for (int i : order) {
      diagonal[i].clear().addIdentity(DAMPING);
      offDiagonal[i].clear();
      rhs[i].zero();
    }
  }

  /**
   * Adds a quadratic term on the landmark's step minus {@code parentFactor} times its parent's. The
   * factor is 0 for a term on a position, and 1 for a term on a bone vector.
   */
  public void add(int landmark, double parentFactor, SymmetricMatrix3 hessian, Vector3d termRhs) {
    diagonal[landmark].add(hessian, 1);
    rhs[landmark].add(termRhs);
    if (parentFactor != 0) {
      int parent = LandmarkTree.parent(landmark);
      diagonal[parent].add(hessian, parentFactor * parentFactor);
      offDiagonal[landmark].add(hessian, -parentFactor);
      rhs[parent].fma(-parentFactor, termRhs);
    }
  }

  /** Factors the equations. Call it once, after the last term and before {@link #solve}. */
  public void factor() {
    for (int at = order.length - 1; at >= 0; at--) {
      int i = order[at];
      diagonal[i].invert();
      if (at > 0) {
        diagonal[LandmarkTree.parent(i)].subtractTripleProduct(offDiagonal[i], diagonal[i]);
      }
    }
  }

  /** Replaces a right-hand side, indexed by landmark, by its solution. */
  public void solve(Vector3d[] vectors) {
    for (int at = order.length - 1; at > 0; at--) {
      int i = order[at];
      vectors[LandmarkTree.parent(i)].sub(
          offDiagonal[i].times(diagonal[i].times(vectors[i], scratch), scratch));
    }
    for (int at = 0; at < order.length; at++) {
      int i = order[at];
      if (at > 0) {
        vectors[i].sub(offDiagonal[i].times(vectors[LandmarkTree.parent(i)], scratch));
      }
      diagonal[i].times(vectors[i], vectors[i]);
    }
  }
}

package org.bonestream.fusion.triangulate;

import java.util.Arrays;
import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.SymmetricMatrix3;
import org.joml.Vector3d;

/**
 * The normal equations for moving a body's landmarks, where each term touches one landmark or one
 * landmark and its parent. Eliminating leaves first solves them in time linear in the landmarks.
 */
public final class TreeNormalEquations {
  /** Holds a landmark that nothing else does: as if its place were known to about a metre. */
  private static final double DAMPING = 1;

  private final Vector3d[] rhs = Geometry.zeroVectors(Landmark.COUNT);

  private final int[] order;
  private final SymmetricMatrix3[] diagonal = new SymmetricMatrix3[Landmark.COUNT];
  private final SymmetricMatrix3[] offDiagonal = new SymmetricMatrix3[Landmark.COUNT];
  private final Vector3d scratch = new Vector3d();

  /** Covers the given landmarks, in which parents come first. */
  public TreeNormalEquations(int[] order) {
    this.order = order;
    Arrays.setAll(diagonal, i -> new SymmetricMatrix3());
    Arrays.setAll(offDiagonal, i -> new SymmetricMatrix3());
    clear();
  }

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

  /** Adds a term on the landmark's move, less {@code follow} times its parent's. */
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

  /** Call once, after the last term and before {@link #solve}. */
  public void factor() {
    for (int at = order.length - 1; at >= 0; at--) {
      int i = order[at];
      diagonal[i].invert();
      if (at > 0) {
        diagonal[LandmarkTree.parent(i)].subtractTripleProduct(offDiagonal[i], diagonal[i]);
      }
    }
  }

  /** Replaces forces by the moves that they cause. */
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

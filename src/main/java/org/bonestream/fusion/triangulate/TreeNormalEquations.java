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

  private final Vector3d[] force = Geometry.zeros(Landmark.COUNT);

  private final int[] order;
  private final SymmetricMatrix3[] own = new SymmetricMatrix3[Landmark.COUNT];
  private final SymmetricMatrix3[] shared = new SymmetricMatrix3[Landmark.COUNT];
  private final Vector3d scratch = new Vector3d();

  /** Covers the given landmarks, in which parents come first. */
  public TreeNormalEquations(int[] order) {
    this.order = order;
    Arrays.setAll(own, i -> new SymmetricMatrix3());
    Arrays.setAll(shared, i -> new SymmetricMatrix3());
    clear();
  }

  public Vector3d[] force() {
    return force;
  }

  public void clear() {
    for (int i : order) {
      own[i].clear().addEven(DAMPING);
      shared[i].clear();
      force[i].zero();
    }
  }

  /** Adds a term on the landmark's move, less {@code follow} times its parent's. */
  public void add(int landmark, double follow, SymmetricMatrix3 stiffness, Vector3d pull) {
    own[landmark].add(stiffness, 1);
    force[landmark].add(pull);
    if (follow != 0) {
      int parent = LandmarkTree.parent(landmark);
      own[parent].add(stiffness, follow * follow);
      shared[landmark].add(stiffness, -follow);
      force[parent].fma(-follow, pull);
    }
  }

  /** Call once, after the last term and before {@link #solve}. */
  public void factor() {
    for (int at = order.length - 1; at >= 0; at--) {
      int i = order[at];
      own[i].invert();
      if (at > 0) {
        own[LandmarkTree.parent(i)].subtractSandwich(shared[i], own[i]);
      }
    }
  }

  /** Replaces forces by the moves that they cause. */
  public void solve(Vector3d[] forces) {
    for (int at = order.length - 1; at > 0; at--) {
      int i = order[at];
      forces[LandmarkTree.parent(i)].sub(
          shared[i].times(own[i].times(forces[i], scratch), scratch));
    }
    for (int at = 0; at < order.length; at++) {
      int i = order[at];
      if (at > 0) {
        forces[i].sub(shared[i].times(forces[LandmarkTree.parent(i)], scratch));
      }
      own[i].times(forces[i], forces[i]);
    }
  }
}

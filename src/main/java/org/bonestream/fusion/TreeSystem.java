package org.bonestream.fusion;

import java.util.Arrays;
import org.bonestream.capture.Landmark;
import org.joml.Vector3d;

/**
 * The normal equations for moving a body's landmarks, where each term touches one landmark or one
 * landmark and its parent. Eliminating leaves first solves them in time linear in the landmarks.
 */
final class TreeSystem {
  /** Holds a landmark that nothing else does: as if its place were known to about a metre. */
  private static final double DAMPING = 1;

  /** The right-hand side; {@link #solve} turns it into the step. */
  final Vector3d[] force = Geometry.zeros(Landmark.COUNT);

  private final int[] order;
  private final Sym3[] own = new Sym3[Landmark.COUNT];
  private final Sym3[] shared = new Sym3[Landmark.COUNT];
  private final Vector3d scratch = new Vector3d();

  /** Covers the given landmarks, in which parents come first. */
  TreeSystem(int[] order) {
    this.order = order;
    Arrays.setAll(own, i -> new Sym3());
    Arrays.setAll(shared, i -> new Sym3());
    clear();
  }

  void clear() {
    for (int i : order) {
      own[i].clear().addEven(DAMPING);
      shared[i].clear();
      force[i].zero();
    }
  }

  /** Adds a term on the landmark's move, less {@code follow} times its parent's. */
  void add(int landmark, double follow, Sym3 stiffness, Vector3d pull) {
    own[landmark].add(stiffness, 1);
    force[landmark].add(pull);
    if (follow != 0) {
      int parent = Anatomy.parent(landmark);
      own[parent].add(stiffness, follow * follow);
      shared[landmark].add(stiffness, -follow);
      force[parent].fma(-follow, pull);
    }
  }

  /** Call once, after the last term and before {@link #solve}. */
  void factor() {
    for (int at = order.length - 1; at >= 0; at--) {
      int i = order[at];
      own[i].invert();
      if (at > 0) {
        own[Anatomy.parent(i)].subtractSandwich(shared[i], own[i]);
      }
    }
  }

  /** Replaces forces by the moves that they cause. */
  void solve(Vector3d[] forces) {
    for (int at = order.length - 1; at > 0; at--) {
      int i = order[at];
      forces[Anatomy.parent(i)].sub(shared[i].times(own[i].times(forces[i], scratch), scratch));
    }
    for (int at = 0; at < order.length; at++) {
      int i = order[at];
      if (at > 0) {
        forces[i].sub(shared[i].times(forces[Anatomy.parent(i)], scratch));
      }
      own[i].times(forces[i], forces[i]);
    }
  }
}

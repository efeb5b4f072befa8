package org.bonestream.rig;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.bonestream.common.BadInputException;

/**
 * A rig's humanoid bones, and the hierarchy that they move in. That is the file's own, except that
 * a bone which the file hangs elsewhere (a foot under the root, say) is hung where a body has it.
 */
final class Humanoid implements Serializable {
  private static final long serialVersionUID = 1;

  private final Map<Role, Integer> bones;
  private Hierarchy tree;

  Humanoid(Posture rest, Map<Role, Integer> bones) {
    this.bones = bones;
    tree = rest.tree;
    checkBones(rest);
    hang(Role.SPINE, Role.HIPS, at(Role.HIPS));
    hang(Role.CHEST, Role.SPINE, at(Role.SPINE));
    hang(Role.UPPER_CHEST, Role.SPINE, first(Role.CHEST, Role.SPINE));
    int top = first(Role.UPPER_CHEST, Role.CHEST, Role.SPINE);
    hang(Role.NECK, Role.SPINE, top);
    hang(Role.HEAD, has(Role.NECK) ? Role.NECK : Role.SPINE, has(Role.NECK) ? at(Role.NECK) : top);
    int chest = tree.parent(first(Role.NECK, Role.HEAD));
    for (int side = 0; side < 2; side++) {
      Role shoulder = Role.LEFT_SHOULDER.on(side);
      hang(shoulder, Role.SPINE, chest);
      hang(
          Role.LEFT_UPPER_ARM.on(side),
          has(shoulder) ? shoulder : Role.SPINE,
          has(shoulder) ? at(shoulder) : chest);
      hang(Role.LEFT_UPPER_LEG.on(side), Role.HIPS, at(Role.HIPS));
      for (Role role :
          List.of(
              Role.LEFT_LOWER_ARM,
              Role.LEFT_HAND,
              Role.LEFT_LOWER_LEG,
              Role.LEFT_FOOT,
              Role.LEFT_TOES)) {
        hang(role.on(side), role.on(side).above(), at(role.on(side).above()));
      }
    }
    if (rest.tree.order().stream().anyMatch(node -> tree.parent(node) != rest.tree.parent(node))) {
      gatherStrays(rest);
    }
  }

  Hierarchy tree() {
    return tree;
  }

  Map<Role, Integer> bones() {
    return bones;
  }

  boolean has(Role role) {
    return bones.containsKey(role);
  }

  /** The role's node, or -1 for an optional bone that is absent. */
  int at(Role role) {
    return bones.getOrDefault(role, -1);
  }

  /** The nodes above the hips, up to the one that carries the arms. */
  List<Integer> spine() {
    List<Integer> path = tree.path(at(Role.HIPS), at(Role.HEAD));
    int arms = path.indexOf(tree.fork(at(Role.LEFT_UPPER_ARM), at(Role.HEAD)));
    int neck = path.indexOf(first(Role.NECK, Role.HEAD));
    return path.subList(0, Math.max(1, Math.min(arms + 1, neck)));
  }

  /** The nodes above the {@link #spine}, up to and with the head. */
  List<Integer> neck() {
    List<Integer> path = tree.path(at(Role.HIPS), at(Role.HEAD));
    return path.subList(spine().size(), path.size());
  }

  private int first(Role... roles) {
    for (Role role : roles) {
      if (has(role)) {
        return at(role);
      }
    }
    return -1;
  }

  private void checkBones(Posture rest) {
    for (Role role : bones.keySet()) {
      for (Role other : bones.keySet()) {
        if (role.compareTo(other) < 0 && at(role) == at(other)) {
          throw new BadInputException(
              role.label() + " and " + other.label() + " are the same node");
        }
      }
      double size = Math.abs(rest.sizes[at(role)]);
      if (!(size > 1e-9 && size < 1e9 && rest.positions[at(role)].length() < 1e9)) {
        throw new BadInputException(role.label() + " has a scale of zero, or one out of range");
      }
    }
    double height = rest.distance(at(Role.HIPS), at(Role.HEAD));
    for (Role end : List.of(Role.LEFT_HAND, Role.RIGHT_HAND, Role.LEFT_FOOT, Role.RIGHT_FOOT)) {
      for (Role role : List.of(end, end.above())) {
        if (!(rest.distance(at(role), at(role.above())) > 1e-3 * height + 1e-9)) {
          throw new BadInputException(role.above().label() + " has no length");
        }
      }
    }
  }

  /** Gives a bone a new parent, unless it is under {@code above} already. */
  private void hang(Role role, Role above, int parent) {
    if (!has(role) || tree.isUnder(at(role), at(above))) {
      return;
    }
    if (tree.isUnder(parent, at(role))) {
      throw new BadInputException(
          above.label()
              + " hangs from "
              + role.label()
              + ", and not the other way round; correct them in a file for --rig-map");
    }
    int[] parents = tree.parents();
    parents[at(role)] = parent;
    tree = new Hierarchy(parents);
  }

  /** Where limbs hang from controls, so do fingers and the face. Each joins the nearest bone. */
  private void gatherStrays(Posture rest) {
    int[] parents = tree.parents();
    boolean[] carried = new boolean[parents.length];
    tree.subtree(at(Role.HIPS)).forEach(node -> carried[node] = true);
    for (int stray : BonesByName.deforming(rest)) {
      if (!carried[stray]
          && bones.values().stream().noneMatch(bone -> rest.tree.isUnder(bone, stray))) {
        parents[stray] =
            bones.values().stream()
                .min(Comparator.comparingDouble(bone -> rest.distance(bone, stray)))
                .orElseThrow();
        tree.subtree(stray).forEach(node -> carried[node] = true);
      }
    }
    tree = new Hierarchy(parents);
  }
}

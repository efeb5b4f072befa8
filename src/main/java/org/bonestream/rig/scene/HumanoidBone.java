package org.bonestream.rig.scene;

import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * The bones of the VRM 1.0 humanoid that retargeting can move. The methods rely on the order: each
 * left bone is followed by its right one, and each limb runs from the trunk outwards.
 */
public enum HumanoidBone {
  HIPS(true),
  SPINE(true),
  CHEST(false),
  UPPER_CHEST(false),
  NECK(false),
  HEAD(true),
  LEFT_SHOULDER(false),
  RIGHT_SHOULDER(false),
  LEFT_UPPER_ARM(true),
  RIGHT_UPPER_ARM(true),
  LEFT_LOWER_ARM(true),
  RIGHT_LOWER_ARM(true),
  LEFT_HAND(true),
  RIGHT_HAND(true),
  LEFT_UPPER_LEG(true),
  RIGHT_UPPER_LEG(true),
  LEFT_LOWER_LEG(true),
  RIGHT_LOWER_LEG(true),
  LEFT_FOOT(true),
  RIGHT_FOOT(true),
  LEFT_TOES(false),
  RIGHT_TOES(false);

  public static final List<HumanoidBone> ALL = List.of(values());

  /** The index of the left side, as {@link #onSide} takes it. */
  public static final int LEFT = 0;

  public static final int RIGHT = 1;

  public final boolean required;

  HumanoidBone(boolean required) {
    this.required = required;
  }

  /** Finds a bone by its label, in any case and with any separators. */
  public static Optional<HumanoidBone> named(String label) {
    String plain = label.replaceAll("[\\s_-]", "");
    return ALL.stream().filter(bone -> bone.label().equalsIgnoreCase(plain)).findFirst();
  }

  /** Returns the bone's name in VRM, such as {@code leftUpperArm}. */
  public String label() {
    StringBuilder label = new StringBuilder();
    for (String word : name().split("_", -1)) {
      String lower = word.toLowerCase(Locale.ROOT);
      label.append(label.isEmpty() ? lower : word.charAt(0) + lower.substring(1));
    }
    return label.toString();
  }

  public boolean hasSide() {
    return compareTo(HEAD) > 0;
  }

  /** The same bone on a side; a bone of the trunk stays itself. */
  public HumanoidBone onSide(int side) {
    return hasSide() ? ALL.get((ordinal() & ~1) + side) : this;
  }

  /** The bone before this one on its limb, which must not be the limb's first. */
  public HumanoidBone limbParent() {
    return ALL.get(ordinal() - 2);
  }

  /** The bone after this one on its limb, which must not be the limb's last. */
  public HumanoidBone limbChild() {
    return ALL.get(ordinal() + 2);
  }

  public HumanoidBone mirrored() {
    return onSide(1 - ordinal() % 2);
  }
}

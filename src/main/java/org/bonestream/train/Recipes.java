package org.bonestream.train;

import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The models that can be trained. A new one is a {@link Recipe} and a line here. */
public final class Recipes {
  private Recipes() {}

  public static SortedMap<String, Recipe> byName() {
    Recipe pose = new PoseRecipe();
    // The pose model does the work of the prior and the lifter, whose names scripts may still use.
    return new TreeMap<>(
        Map.of("inertial", new InertialRecipe(), "pose", pose, "prior", pose, "lifter", pose));
  }
}

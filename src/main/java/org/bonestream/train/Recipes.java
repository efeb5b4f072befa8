package org.bonestream.train;

import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The models that can be trained. A new one is a {@link Recipe} and a line here. */
public final class Recipes {
  private Recipes() {}

  public static SortedMap<String, Recipe> byName() {
    return new TreeMap<>(
        Map.of(
            "inertial",
            new InertialRecipe(),
            "lifter",
            new LifterRecipe(),
            "prior",
            new PriorRecipe()));
  }
}

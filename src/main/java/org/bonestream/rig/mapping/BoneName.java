package org.bonestream.rig.mapping;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.Node;

/**
 * A node's name without what differs between tools: {@code mixamorig:LeftForeArm}, {@code
 * DEF-forearm.L} and {@code Bip01 L Forearm} are all the left {@code forearm}.
 *
 * @param side {@link HumanoidBone#LEFT}, {@link HumanoidBone#RIGHT} or {@link #NO_SIDE}
 */
public record BoneName(String word, int side) {
  static final int NO_SIDE = -1;

  private static final Pattern TOKEN = Pattern.compile("[A-Z]+(?![a-z])|[A-Z]?[a-z]+");
  private static final Set<String> IGNORED_TOKENS =
      Set.of(
          "mixamorig",
          "def",
          "bip",
          "cc",
          "j",
          "c",
          "b",
          "m",
          "joint",
          "jnt",
          "bone",
          "bn",
          "bind");
  private static final List<String> SIDES = List.of("left", "right");

  /**
   * Returns the name of each node. A token that most joints share is dropped, as it names the
   * character or the tool.
   */
  public static List<BoneName> of(List<Node> nodes) {
    Map<String, Integer> tokenCounts = new HashMap<>();
    List<Node> joints = nodes.stream().filter(Node::joint).toList();
    for (Node joint : joints) {
      tokens(joint).stream().distinct().forEach(token -> tokenCounts.merge(token, 1, Integer::sum));
    }
    List<BoneName> names = new ArrayList<>();
    for (Node node : nodes) {
      List<String> tokens = new ArrayList<>(tokens(node));
      tokens.removeIf(
          token ->
              IGNORED_TOKENS.contains(token)
                  || tokenCounts.getOrDefault(token, 0) > 0.75 * joints.size());
      names.add(withSide(tokens));
    }
    return names;
  }

  private static List<String> tokens(Node node) {
    String name = node.name();
    return TOKEN
        .matcher(name.substring(Math.max(name.lastIndexOf(':'), name.lastIndexOf('|')) + 1))
        .results()
        .map(MatchResult::group)
        .map(token -> token.toLowerCase(Locale.ROOT))
        .toList();
  }

  private static BoneName withSide(List<String> tokens) {
    for (int side = 0; side < 2; side++) {
      String label = SIDES.get(side);
      String word = String.join("", tokens);
      if (tokens.remove(label.substring(0, 1)) || tokens.remove(label)) {
        return new BoneName(String.join("", tokens), side);
      }
      if (word.startsWith(label) || word.endsWith(label)) {
        return new BoneName(word.replace(label, ""), side);
      }
    }
    return new BoneName(String.join("", tokens), NO_SIDE);
  }

  /**
   * Returns whether this is the wanted bone, also where the side is a prefix as in {@code lfemur}.
   */
  boolean matches(String wanted, int wantedSide) {
    return side == wantedSide
        ? word.equals(wanted)
        : side == NO_SIDE && word.equals(SIDES.get(wantedSide).charAt(0) + wanted);
  }
}

package org.bonestream.rig.mapping;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.FileErrors;
import org.bonestream.common.text.TextFiles;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.Node;

/**
 * Reads the file of {@code --rig-map}: a JSON or YAML table from humanoid bones to a rig's nodes.
 * docs/rigs.md defines it.
 */
public final class BoneMapFile {
  /** Stands for an optional bone that the user wants left alone. */
  static final int NONE = -1;

  private static final int MAX_BYTES = 1 << 18;

  /** VRM's other bones are accepted and ignored, so that a whole VRM table can be pasted in. */
  private static final Pattern IGNORED_BONES =
      Pattern.compile("(?i)jaw|(left|right).?(eye|thumb|index|middle|ring|little).*");

  private BoneMapFile() {}

  public static Map<HumanoidBone, Integer> read(Path file, List<Node> nodes) {
    JsonNode table = parse(file);
    if (!table.isObject()) {
      throw new BadInputException(file + ": needs lines such as 'leftUpperArm: Bone.014'");
    }
    Map<HumanoidBone, Integer> bones = new EnumMap<>(HumanoidBone.class);
    List<String> errors = new ArrayList<>();
    for (Map.Entry<String, JsonNode> entry : table.properties()) {
      HumanoidBone bone = HumanoidBone.named(entry.getKey()).orElse(null);
      JsonNode value =
          entry.getValue().has("node") ? entry.getValue().get("node") : entry.getValue();
      int node = findNode(value, nodes);
      if (bone == null) {
        if (!IGNORED_BONES.matcher(entry.getKey()).matches()) {
          errors.add("'" + entry.getKey() + "' is not a humanoid bone (" + labels() + ")");
        }
      } else if (node == NONE && !value.isNull()) {
        errors.add(bone.label() + ": the rig has no node " + value);
      } else {
        bones.put(bone, node);
      }
    }
    if (!errors.isEmpty()) {
      throw new BadInputException(file + ": " + String.join("; ", errors));
    }
    return bones;
  }

  private static JsonNode parse(Path file) {
    try {
      String text = TextFiles.read(file, MAX_BYTES).replace('\u00a0', ' ');
      // YAML reads JSON too, but not the tabs that JSON may be indented with.
      return new YAMLMapper()
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .readTree(text.replace('\t', ' '));
    } catch (IOException e) {
      throw FileErrors.refusal(file, e);
    }
  }

  /**
   * Finds a node by its exact name, else by its name in any case, else by its index. A joint is
   * preferred to a mesh.
   */
  private static int findNode(JsonNode value, List<Node> nodes) {
    String name = value.asText().strip();
    int best =
        value.isInt() && value.asInt() >= 0 && value.asInt() < nodes.size() ? value.asInt() : NONE;
    int bestRank = 0;
    for (int index = 0; !value.isNull() && !name.isEmpty() && index < nodes.size(); index++) {
      Node node = nodes.get(index);
      int rank = (node.name().equals(name) ? 3 : 1) + (node.joint() ? 1 : 0);
      if (node.name().strip().equalsIgnoreCase(name) && rank > bestRank) {
        best = index;
        bestRank = rank;
      }
    }
    return best;
  }

  private static String labels() {
    return HumanoidBone.ALL.stream()
            .filter(bone -> bone.onSide(HumanoidBone.LEFT) == bone)
            .map(HumanoidBone::label)
            .collect(Collectors.joining(", "))
        + ", and the same on the right";
  }
}

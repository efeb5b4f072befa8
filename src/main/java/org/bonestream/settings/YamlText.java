package org.bonestream.settings;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Set;
import org.bonestream.common.BadInputException;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.resolver.Resolver;

/**
 * Reads YAML into a tree in which every scalar but null is its own text. YAML would make numbers of
 * the password {@code 012345} and the name {@code 1.10}; only the setting knows what it wants.
 */
final class YamlText {
  /** With the limit on depth, this stops aliases that multiply or contain themselves. */
  private static final int MAX_VALUES = 100_000;

  private static final int MAX_DEPTH = 50;

  private static final Set<Tag> TAGS =
      Set.of(Tag.STR, Tag.INT, Tag.FLOAT, Tag.BOOL, Tag.NULL, Tag.TIMESTAMP);

  private final String source;
  private int values;

  private YamlText(String source) {
    this.source = source;
  }

  /** Throws {@link BadInputException} that names {@code source} and the line, but no value. */
  static JsonNode parse(String yaml, String source) {
    YamlText reader = new YamlText(source);
    LoaderOptions options = new LoaderOptions();
    options.setMergeOnCompose(true);
    try {
      // The class Yaml cannot load beside Flink's shaded Jackson, which shadows its logger.
      Node root =
          new Composer(new ParserImpl(new StreamReader(yaml), options), new Resolver(), options)
              .getSingleNode();
      return root == null ? NullNode.getInstance() : reader.convert(root, 0);
    } catch (MarkedYAMLException e) {
      // The exception's own message quotes the file, which may hold passwords.
      String problem =
          String.valueOf(e.getProblem())
              .replaceFirst("(undefined alias|undefined tag handle|Global tag).*", "$1; quote it");
      throw reader.broken(
          e.getProblemMark(), e.getContext() == null ? problem : e.getContext() + ", " + problem);
    } catch (YAMLException e) {
      throw reader.broken(null, String.valueOf(e.getMessage()));
    }
  }

  private JsonNode convert(Node node, int depth) {
    if (++values > MAX_VALUES || depth > MAX_DEPTH) {
      throw broken(node.getStartMark(), "too many values, or too deeply nested");
    }
    if (node instanceof MappingNode mapping) {
      ObjectNode object = JsonNodeFactory.instance.objectNode();
      for (NodeTuple entry : mapping.getValue()) {
        if (!(entry.getKeyNode() instanceof ScalarNode key)) {
          throw broken(entry.getKeyNode().getStartMark(), "a key must be text");
        }
        if (object.replace(key.getValue(), convert(entry.getValueNode(), depth + 1)) != null) {
          throw broken(key.getStartMark(), "Duplicate field '" + key.getValue() + "'");
        }
      }
      return object;
    }
    if (node instanceof SequenceNode sequence) {
      ArrayNode array = JsonNodeFactory.instance.arrayNode();
      sequence.getValue().forEach(item -> array.add(convert(item, depth + 1)));
      return array;
    }
    return scalar((ScalarNode) node);
  }

  private JsonNode scalar(ScalarNode node) {
    // YAML takes the password !abc for a tag and &abc for an anchor, each with an empty value.
    if (!TAGS.contains(node.getTag())
        || (node.getAnchor() != null && node.isPlain() && node.getValue().isEmpty())) {
      throw broken(node.getStartMark(), "a value that starts with ! or & needs quotes");
    }
    return node.getTag().equals(Tag.NULL)
        ? NullNode.getInstance()
        : TextNode.valueOf(node.getValue());
  }

  private BadInputException broken(@Nullable Mark place, String problem) {
    String line = place == null ? "" : ":" + (place.getLine() + 1);
    return new BadInputException(source + line + ": broken YAML: " + problem);
  }
}

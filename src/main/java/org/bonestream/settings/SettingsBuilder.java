package org.bonestream.settings;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.cfg.EnumFeature;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.bonestream.common.BadInputException;

/** Applies a job file and single values to the defaults. A later value overrides an earlier one. */
public final class SettingsBuilder {
  /** Sections whose keys are Kafka's or Flink's, and so are not checked here. */
  private static final Set<String> PASSED_ON =
      Set.of("flink", "kafka.client", "kafka.producer", "kafka.consumer");

  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS)
          .enable(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)
          .enable(DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
          .enable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .build();

  private final ObjectNode tree;

  public SettingsBuilder() {
    this(Settings.DEFAULTS);
  }

  public SettingsBuilder(Settings base) {
    tree = tree(base);
  }

  /** The settings as a job file would state them. */
  public static ObjectNode tree(Settings settings) {
    return MAPPER.valueToTree(settings);
  }

  /** Throws {@link BadInputException} that names the file and the key. */
  public SettingsBuilder file(Path file) {
    JsonNode content = JobFile.read(file);
    try {
      merge(tree, "", content);
      build();
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
    return this;
  }

  /** Sets a key such as {@code solve.strength}. A list's items are separated by commas. */
  public SettingsBuilder set(String key, String value) {
    put(tree, "", key, TextNode.valueOf(value));
    return this;
  }

  public Settings build() {
    try {
      return MAPPER.treeToValue(tree, Settings.class);
    } catch (JsonMappingException e) {
      throw new BadInputException(explain(e), e);
    } catch (JsonProcessingException e) {
      throw new BadInputException(e.getOriginalMessage(), e);
    }
  }

  private static void merge(ObjectNode section, String path, JsonNode given) {
    if (given.isNull() || given.isMissingNode()) {
      return;
    }
    if (!given.isObject()) {
      String what = path.isEmpty() ? "a job file" : path;
      throw new BadInputException(what + " must hold keys and values" + choices(section));
    }
    for (Map.Entry<String, JsonNode> entry : given.properties()) {
      put(section, path, entry.getKey(), entry.getValue());
    }
  }

  private static void put(ObjectNode section, String path, String key, JsonNode value) {
    if (PASSED_ON.contains(path)) {
      flatten(section, key, value, path.equals("flink") ? ";" : ",");
      return;
    }
    int dot = key.indexOf('.');
    String name = dot < 0 ? key : key.substring(0, dot);
    String full = path.isEmpty() ? name : path + "." + name;
    JsonNode current = section.get(name);
    if (current == null || (dot >= 0 && !current.isObject())) {
      String given = path.isEmpty() ? key : path + "." + key;
      throw new BadInputException("unknown key '" + given + "'" + choices(section));
    }
    if (current instanceof ObjectNode inner) {
      if (dot < 0) {
        merge(inner, full, value);
      } else {
        put(inner, full, key.substring(dot + 1), value);
      }
    } else if (current.isArray() && value.isTextual()) {
      ArrayNode items = section.putArray(name);
      Arrays.stream(value.asText().split(","))
          .map(String::strip)
          .filter(item -> !item.isEmpty())
          .forEach(items::add);
    } else if (value.isContainerNode() && !current.isArray()) {
      throw new BadInputException(full + " takes one value");
    } else if (value.isArray()) {
      ArrayNode items = section.putArray(name);
      value.forEach(item -> items.add(item.asText()));
    } else if (current.isBoolean() && value.asText().matches("(?i)true|yes|on|1|false|no|off|0")) {
      section.put(name, value.asText().matches("(?i)true|yes|on|1"));
    } else if (!value.isNull()) {
      section.set(name, current.isNumber() ? number(full, value) : value);
    }
  }

  /** Reads YAML's spellings, such as 1_000 and 0x1F. Other text is refused by {@link #build}. */
  private static JsonNode number(String key, JsonNode given) {
    String text = given.asText().strip().replace("_", "");
    if (text.matches("[-+]?\\d{1,18}")) {
      return LongNode.valueOf(Long.parseLong(text));
    }
    if (text.matches("[-+]?0x\\p{XDigit}{1,15}")) {
      return LongNode.valueOf(Long.decode(text));
    }
    if (text.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")) {
      return DoubleNode.valueOf(Double.parseDouble(text));
    }
    // Java would read 7d, which is meant as seven days, as the double 7.
    if (text.matches(".*[\\d.][dDfF]")) {
      throw new BadInputException(key + " must be a number with no unit, not " + given);
    }
    return given;
  }

  /** Flink's own files nest what is dotted elsewhere, so both spellings are taken. */
  private static void flatten(
      ObjectNode section, String key, JsonNode value, String listSeparator) {
    if (value.isObject()) {
      for (Map.Entry<String, JsonNode> entry : value.properties()) {
        flatten(section, key + "." + entry.getKey(), entry.getValue(), listSeparator);
      }
    } else if (value.isArray()) {
      List<String> items = new ArrayList<>();
      value.forEach(item -> items.add(item.asText()));
      section.put(key, String.join(listSeparator, items));
    } else {
      section.put(key, value.isNull() ? "" : value.asText());
    }
  }

  private static String choices(ObjectNode section) {
    List<String> names = section.properties().stream().map(Map.Entry::getKey).toList();
    return names.isEmpty() ? "" : "; the keys here are " + String.join(", ", names);
  }

  private String explain(JsonMappingException failure) {
    String path =
        failure.getPath().stream()
            .map(JsonMappingException.Reference::getFieldName)
            .filter(Objects::nonNull)
            .collect(Collectors.joining("."));
    if (failure instanceof MismatchedInputException mismatch && mismatch.getTargetType() != null) {
      JsonNode given = tree.at("/" + path.replace('.', '/'));
      return path + " must be " + kind(mismatch.getTargetType()) + ", not " + given;
    }
    Throwable cause = failure.getCause();
    return path + ": " + (cause == null ? failure.getOriginalMessage() : cause.getMessage());
  }

  private static String kind(Class<?> type) {
    if (type.isEnum()) {
      return Arrays.stream(type.getEnumConstants())
          .map(constant -> constant.toString().toLowerCase(Locale.ROOT))
          .collect(Collectors.joining(", ", "one of ", ""));
    }
    return switch (type.getSimpleName().toLowerCase(Locale.ROOT)) {
      case "boolean" -> "true or false";
      case "int", "integer", "long" -> "a whole number";
      case "double", "float" -> "a number";
      case "string" -> "text";
      default -> "a list";
    };
  }
}

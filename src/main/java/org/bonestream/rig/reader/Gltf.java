package org.bonestream.rig.reader;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.bonestream.common.BadInputException;

/**
 * A document of the Khronos glTF 2.0 specification. Its lookups refuse a value that is out of
 * range, and name {@code where} in the message.
 */
record Gltf(ObjectNode document) {
  /** One of the top-level arrays; it has no items if it is absent. */
  JsonNode list(String name) {
    JsonNode list = document.path(name);
    boolean valid = list.isArray() || list.isMissingNode();
    for (JsonNode item : list) {
      valid &= item.isObject();
    }
    if (!valid) {
      throw new BadInputException("\"" + name + "\" is not a list of objects");
    }
    return list;
  }

  /** The value as an index into one of the top-level arrays. */
  int index(JsonNode value, String list, String where) {
    int size = document.path(list).size();
    if (!value.canConvertToExactIntegral() || value.asDouble() < 0 || value.asDouble() >= size) {
      throw new BadInputException(
          "%s is out of range: it refers to %s[%s], and there are %d"
              .formatted(where, list, value.isNumber() ? value : "?", size));
    }
    return value.asInt();
  }

  JsonNode item(JsonNode value, String list, String where) {
    return document.path(list).path(index(value, list, where));
  }

  /** A count of bytes or items, which is 0 if absent. */
  static long count(JsonNode owner, String field, String where) {
    JsonNode value = owner.path(field);
    if (!value.isMissingNode()
        && !(value.canConvertToExactIntegral()
            && value.asDouble() >= 0
            && value.asDouble() < 1e12)) {
      throw new BadInputException(where + ": " + field + " is out of range");
    }
    return value.asLong();
  }

  /**
   * Reads an array of as many numbers as {@code defaults}, which it returns if the field is absent.
   */
  static double[] numbers(JsonNode owner, String field, String where, double... defaults) {
    JsonNode array = owner.path(field);
    double[] values = defaults.clone();
    for (int i = 0; !array.isMissingNode() && i < values.length; i++) {
      values[i] = array.path(i).isNumber() ? array.path(i).asDouble() : Double.NaN;
      if (array.size() != values.length || !(Math.abs(values[i]) < 1e9)) {
        throw new BadInputException(where + ": " + field + " needs " + values.length + " numbers");
      }
    }
    return values;
  }
}

package org.bonestream.input.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.input.raw.CellParser;
import org.bonestream.input.raw.EmbeddedNames;
import org.bonestream.message.FrameParser;
import org.jspecify.annotations.Nullable;

/**
 * Parses small parts of a JSON document into maps, lists, strings, booleans and doubles, within a
 * limit on their size. It also accepts what Python and JavaScript print: NaN, comments, single
 * quotes and trailing commas.
 */
public final class JsonTree {

  /** Stands for JSON's null, and for a number that is not finite. */
  public static final Double NULL = Double.NaN;

  private static final int MAX_DEPTH = 32;

  /** A frame with 256 people, each with a face and hands, has fewer. */
  private static final int MAX_VALUES = 1_000_000;

  private static final int MAX_STRING_LENGTH = 1 << 22;

  public static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_SINGLE_QUOTES)
          .enable(JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES)
          // Stray backslashes come from Windows paths, and from the second bytes of characters in
          // East Asian code pages.
          .enable(JsonReadFeature.ALLOW_BACKSLASH_ESCAPING_ANY_CHARACTER)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_DEPTH)
                  .maxStringLength(MAX_STRING_LENGTH)
                  .build())
          .build();

  /** Lets the caller stream a field that is too long for a tree. */
  interface FieldStreamer {
    /** Returns whether it has read the value at the parser's current token. */
    boolean consume(String field, Map<String, Object> fieldsBefore) throws IOException;
  }

  private final JsonParser json;
  private final FieldStreamer streamer;
  private int values;

  private JsonTree(JsonParser json, FieldStreamer streamer) {
    this.json = json;
    this.streamer = streamer;
  }

  /** Parses the value at the parser's current token. */
  public static Object read(JsonParser json) throws IOException {
    return read(json, (field, before) -> false);
  }

  static Object read(JsonParser json, FieldStreamer streamer) throws IOException {
    return new JsonTree(json, streamer).value(json.currentToken());
  }

  /** The value of a number, or of a string that holds one. It is NaN for anything else. */
  static double number(@Nullable Object value) {
    if (value instanceof Double number) {
      return number;
    }
    return value instanceof String text ? CellParser.number(text.strip(), false) : Double.NaN;
  }

  static boolean isScalar(Object value) {
    return !(value instanceof List || value instanceof Map);
  }

  /** A string or a whole number as a name. It is empty for anything else. */
  static String text(@Nullable Object value) {
    if (value instanceof Double number && number == Math.rint(number)) {
      return Long.toString(number.longValue());
    }
    return value instanceof String text ? EmbeddedNames.clean(text.strip()) : "";
  }

  /** The numbers of a list, or of a list of lists. */
  public static float[] flattened(Object value) {
    if (!(value instanceof List<?> list)) {
      return Frame.ABSENT;
    }
    List<?> items = list;
    if (!list.isEmpty() && list.get(0) instanceof List) {
      items =
          list.stream()
              .flatMap(row -> row instanceof List<?> cells ? cells.stream() : Stream.of(row))
              .toList();
    }
    float[] numbers = new float[items.size()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = (float) number(items.get(i));
    }
    return numbers;
  }

  /** Describes a syntax error in one line, without the file and the line number. */
  static String cause(JsonProcessingException e) {
    if (e instanceof StreamConstraintsException) {
      return e.getOriginalMessage().contains("nesting")
          ? "nested too deep, over the limit of " + MAX_DEPTH + " levels"
          : "a number, a name or a string is too long";
    }
    String column = e.getLocation() == null ? "" : " at column " + e.getLocation().getColumnNr();
    return "broken JSON" + column + ": " + FrameParser.syntaxError(e);
  }

  private Object value(JsonToken token) throws IOException {
    if (++values > MAX_VALUES) {
      throw new BadInputException("a frame is over the limit of " + MAX_VALUES + " values");
    }
    return switch (token) {
      case START_ARRAY -> list();
      case START_OBJECT -> map();
      case VALUE_NUMBER_FLOAT, VALUE_NUMBER_INT -> {
        double number = json.getDoubleValue();
        yield Double.isFinite(number) ? number : NULL;
      }
      case VALUE_STRING -> json.getText();
      case VALUE_TRUE, VALUE_FALSE -> token == JsonToken.VALUE_TRUE;
      default -> NULL;
    };
  }

  private List<Object> list() throws IOException {
    List<Object> items = new ArrayList<>();
    for (JsonToken token = json.nextToken();
        token != JsonToken.END_ARRAY;
        token = json.nextToken()) {
      items.add(value(token));
    }
    return items;
  }

  private Map<String, Object> map() throws IOException {
    Map<String, Object> fields = new LinkedHashMap<>();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      JsonToken token = json.nextToken();
      if (token != JsonToken.START_ARRAY || !streamer.consume(name, fields)) {
        fields.put(name, value(token));
      }
    }
    return fields;
  }
}

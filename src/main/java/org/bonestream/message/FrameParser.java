package org.bonestream.message;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.Set;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.Names;
import org.jspecify.annotations.Nullable;

/**
 * Parses one JSON message of the {@code landmarks} topic. {@code schemas/frame.schema.json} defines
 * the format.
 */
public final class FrameParser {
  public static final int MAX_BYTES = 1 << 20;
  public static final int MAX_DEPTH = 32;
  public static final int MAX_NAME_LENGTH = 512;

  /** The limit is small enough that the difference of two timestamps cannot overflow. */
  private static final long MAX_TIMESTAMP_US = 4_000_000_000_000_000_000L;

  private static final int MAX_IMAGE_SIDE_PX = 100_000;
  private static final Set<String> CALIBRATION_STEPS = Set.of("", "align", "tpose");
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .build();

  private final JsonParser json;
  private final @Nullable PlainRows fastRows;
  private String performer = "";
  private String camera = "";
  private String take = "";
  private String calibrate = "";
  private Layout layout;
  private @Nullable Long timestampUs;
  private boolean end;
  private boolean raw;
  private int width;
  private int height;
  private @Nullable NumberRows world;
  private @Nullable NumberRows image;
  private @Nullable NumberRows orientations;
  private @Nullable NumberRows accelerations;
  private @Nullable NumberRows anchor;
  private @Nullable NumberRows joints;

  private FrameParser(JsonParser json, @Nullable PlainRows fastRows, Layout defaultLayout) {
    layout = defaultLayout;
    this.json = json;
    this.fastRows = fastRows;
  }

  /**
   * Parses a message in UTF-8.
   *
   * @throws BadInputException with the cause alone; the caller adds where the message came from
   */
  public static Frame parse(byte[] message) {
    return parse(message, 0, message.length);
  }

  public static Frame parse(byte[] bytes, int offset, int length) {
    return parse(bytes, offset, length, Layout.DEFAULT);
  }

  /** Parses a message, with {@code defaultLayout} as its layout if it names none. */
  public static Frame parse(byte[] bytes, int offset, int length, Layout defaultLayout) {
    if (length > MAX_BYTES) {
      throw new BadInputException("the message has " + length + " bytes, over the limit of 1 MiB");
    }
    PlainRows fastRows = PlainRows.of(bytes, offset, length);
    if (fastRows != null) {
      try (JsonParser json = fastRows.parser(JSON)) {
        return new FrameParser(json, fastRows, defaultLayout).read();
      } catch (IOException e) {
        // Only the whole text gives the right column for a syntax error.
        return parseWhole(bytes, offset, length, defaultLayout);
      }
    }
    return parseWhole(bytes, offset, length, defaultLayout);
  }

  /** Parses a message without the fast path of {@link PlainRows}. */
  static Frame parseWhole(byte[] bytes, int offset, int length, Layout defaultLayout) {
    try (JsonParser json = JSON.createParser(bytes, offset, length)) {
      return new FrameParser(json, null, defaultLayout).read();
    } catch (StreamConstraintsException e) {
      throw new BadInputException(
          e.getOriginalMessage().contains("nesting")
              ? "the message is nested too deep, over the limit of " + MAX_DEPTH + " levels"
              : "a number or name in the message is too long",
          e);
    } catch (JsonProcessingException e) {
      String column = e.getLocation() == null ? "" : " at column " + e.getLocation().getColumnNr();

      throw new BadInputException("broken JSON" + column + ": " + syntaxError(e), e);
    } catch (IOException e) {
      throw new BadInputException("broken JSON: the bytes are not text", e);
    }
  }

  /** Jackson's description of a syntax error, on one line and without its advice to programmers. */
  public static String syntaxError(JsonProcessingException e) {
    String description = e.getOriginalMessage();
    if (description.startsWith("Unexpected end-of-input")) {
      return "the text is cut short";
    }
    return oneLine(
        description.replaceAll(
            "(?s)( \\((start marker|for \\w+ starting|consider)|: (was expecting \\(|expected a valid|enable `|maybe a|JSON spec)|\\R).*",
            ""));
  }

  private static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ");
  }

  private Frame read() throws IOException {
    JsonToken first = json.nextToken();
    if (first != JsonToken.START_OBJECT) {
      throw new BadInputException(
          first == null ? "the message is empty" : "the message is not a JSON object");
    }
    for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
      json.nextToken();
      readField(field);
    }
    if (json.nextToken() != null) {
      throw new BadInputException("broken JSON: more text follows the message");
    }
    if (performer.isEmpty()) {
      throw new BadInputException("\"performer\" is missing or empty");
    }
    if (end && !hasData()) {
      return Frame.end(performer, camera);
    }
    if (end) {
      throw new BadInputException("an end message cannot hold a frame too; send two messages");
    }
    if (timestampUs == null) {
      throw new BadInputException("\"timestamp_us\" is missing");
    }
    return new Frame(performer, camera, take, timestampUs, data());
  }

  private boolean hasData() {
    return NumberRows.isFilled(world)
        || NumberRows.isFilled(image)
        || NumberRows.isFilled(orientations)
        || NumberRows.isFilled(joints);
  }

  private void readField(String field) throws IOException {
    switch (field) {
      case "performer" -> performer = name(field);
      case "camera" -> camera = name(field);
      case "take" -> take = name(field);
      case "calibrate" -> calibrate = name(field);
      case "layout" -> layout = layout(name(field));
      case "timestamp_us" -> timestampUs = timestamp();
      case "end" -> end = flag(field);
      case "raw" -> raw = flag(field);
      case "image_size" -> readImageSize();
      case "world" -> world = rows(field);
      case "image" -> image = rows(field);
      case "orientations" -> orientations = rows(field);
      case "accelerations" -> accelerations = rows(field);
      case "anchor" -> anchor = rows(field);
      case "joints" -> joints = rows(field);
      default -> json.skipChildren();
    }
  }

  private NumberRows rows(String field) throws IOException {
    NumberRows parsed = fastRows == null ? null : fastRows.rowsAt(json);
    if (parsed == null) {
      return NumberRows.read(json, field);
    }
    json.skipChildren();
    return parsed.named(field);
  }

  private Frame.Data data() {
    if (layout == Layout.IMU6) {
      return inertial();
    }
    if (layout == Layout.ARKIT91) {
      NumberRows matrices = required(joints, "joints");
      return matrices.isEmpty()
          ? new Frame.Joints(Frame.ABSENT, Frame.ABSENT)
          : new Frame.Joints(
              required(anchor, "anchor").flat(16), matrices.table(Frame.Joints.COUNT, 16));
    }
    if (world == null && image == null) {
      throw new BadInputException("the message has neither \"world\" nor \"image\"");
    }
    return new Frame.Landmarks(
        layout,
        world == null ? Frame.ABSENT : world.landmarks(layout, false),
        image == null ? Frame.ABSENT : image.landmarks(layout, !layout.has(Trait.IMAGE_DEPTH)),
        width,
        height);
  }

  private Frame.Inertial inertial() {
    if (!CALIBRATION_STEPS.contains(calibrate)) {
      throw new BadInputException("\"calibrate\" must be \"align\" or \"tpose\"");
    }
    NumberRows rotations = required(orientations, "orientations");
    int sensors = Frame.Inertial.SENSORS;
    return new Frame.Inertial(
        rotations.table(sensors, rotations.maxRowLength(sensors) == 9 ? 9 : 4),
        required(accelerations, "accelerations").table(sensors, 3),
        raw,
        calibrate);
  }

  private NumberRows required(@Nullable NumberRows rows, String field) {
    if (rows == null) {
      throw new BadInputException("layout " + layout.label() + " needs \"" + field + "\"");
    }
    return rows;
  }

  private String name(String field) throws IOException {
    JsonToken token = json.currentToken();
    if (token == JsonToken.VALUE_NULL) {
      return "";
    }
    if (token != JsonToken.VALUE_STRING && token != JsonToken.VALUE_NUMBER_INT) {
      throw new BadInputException("\"" + field + "\" must be text");
    }
    String name = Names.normalized(json.getText());
    if (name.length() > MAX_NAME_LENGTH) {
      throw new BadInputException(
          "\"" + field + "\" is over the limit of " + MAX_NAME_LENGTH + " characters");
    }
    // Half a surrogate pair would come back from a checkpoint as another name.
    for (int at = 0; at < name.length(); at += Character.charCount(name.codePointAt(at))) {
      if (Character.getType(name.codePointAt(at)) == Character.SURROGATE) {
        throw new BadInputException("\"" + field + "\" is not valid Unicode");
      }
    }
    return name;
  }

  private Layout layout(String label) {
    return label.isEmpty()
        ? layout
        : Layout.named(label)
            .orElseThrow(
                () ->
                    new BadInputException(
                        "unknown layout \"" + oneLine(label) + "\"; known: " + Layout.labels()));
  }

  private long timestamp() throws IOException {
    if (!json.currentToken().isNumeric()) {
      throw new BadInputException("\"timestamp_us\" must be a number of microseconds");
    }
    boolean whole = json.currentToken() == JsonToken.VALUE_NUMBER_INT;
    double approximate = Double.parseDouble(json.getText().replace("INF", "Infinity"));
    if (!(Math.abs(approximate) <= (double) MAX_TIMESTAMP_US)) {
      throw new BadInputException("\"timestamp_us\" is out of range");
    }
    return whole ? json.getLongValue() : Math.round(approximate);
  }

  private boolean flag(String field) {
    JsonToken token = json.currentToken();
    if (!token.isBoolean() && token != JsonToken.VALUE_NULL) {
      throw new BadInputException("\"" + field + "\" must be true or false");
    }
    return token == JsonToken.VALUE_TRUE;
  }

  private void readImageSize() throws IOException {
    NumberRows rows = rows("image_size");
    if (rows.isEmpty()) {
      return;
    }
    float[] size = rows.flat(2);
    if (!(size[0] >= 0
        && size[0] <= MAX_IMAGE_SIDE_PX
        && size[1] >= 0
        && size[1] <= MAX_IMAGE_SIDE_PX)) {
      throw new BadInputException("\"image_size\" must be a width and a height in pixels");
    }
    boolean known = size[0] >= 1 && size[1] >= 1;
    width = known ? Math.round(size[0]) : 0;
    height = known ? Math.round(size[1]) : 0;
  }
}

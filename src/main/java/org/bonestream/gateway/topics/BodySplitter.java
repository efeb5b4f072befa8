package org.bonestream.gateway.topics;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.javalin.http.HttpStatus;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;
import org.bonestream.gateway.HttpError;
import org.bonestream.message.FrameParser;

/**
 * Splits a request body into frame messages and validates each. They are usually JSON Lines. A
 * message may also be indented over many lines, a script may send an array of them, and {@code curl
 * -d @file} joins them all into one line.
 */
public final class BodySplitter {
  /**
   * A body with more invalid messages is refused whole, since their list would be far larger than
   * the body.
   */
  public static final int MAX_REJECTS = 10_000;

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(FrameParser.MAX_DEPTH).build())
          .build();

  final List<ValidMessage> valid = new ArrayList<>();
  final List<InvalidMessage> invalid = new ArrayList<>();

  private final byte[] body;
  private int position;
  private int line = 1;
  private int lineEnd = -1;

  record ValidMessage(int line, Frame frame, byte[] bytes) {
    String performer() {
      return frame.performer();
    }
  }

  record InvalidMessage(int line, String cause, byte[] bytes) {}

  /** Splits the body, and may overwrite bytes of {@code sent}. */
  BodySplitter(byte[] sent) {
    body = asUtf8(sent);
    unwrapArray();
    while (skipBlanks()) {
      int end = readOne();
      for (; position < end && end > lineEnd; position++) {
        line += body[position] == '\n' ? 1 : 0;
      }
      position = end;
      if (skipBlanks() && body[position] == ',' && body[end - 1] == '}') {
        position++;
      }
    }
  }

  private static byte[] asUtf8(byte[] sent) {
    ByteArrayInputStream in = new ByteArrayInputStream(sent);
    Charset charset;
    try {
      charset = TextFiles.skipByteOrderMark(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    byte[] text = in.available() == sent.length ? sent : in.readAllBytes();
    return charset.equals(UTF_8) ? text : new String(text, charset).getBytes(UTF_8);
  }

  /** Blanks the brackets of an array of objects, which leaves messages with commas between. */
  private void unwrapArray() {
    int first = nonBlank(0, 1);
    int last = nonBlank(body.length - 1, -1);
    if (first < last && body[first] == '[' && body[last] == ']') {
      if (body[nonBlank(first + 1, 1)] == '{') {
        body[first] = ' ';
        body[last] = ' ';
      }
    }
  }

  private int nonBlank(int from, int step) {
    int index = from;
    while (index >= 0 && index < body.length && isBlank(body[index])) {
      index += step;
    }
    return index;
  }

  private boolean skipBlanks() {
    for (; position < body.length && isBlank(body[position]); position++) {
      line += body[position] == '\n' ? 1 : 0;
    }
    lineEnd = Math.max(lineEnd, position);
    while (lineEnd < body.length && body[lineEnd] != '\n') {
      lineEnd++;
    }
    return position < body.length;
  }

  /** Returns where the message ends. */
  private int readOne() {
    int end = endOfObject();
    try {
      Frame frame = FrameParser.parse(body, position, end - position);
      valid.add(new ValidMessage(line, frame, Arrays.copyOfRange(body, position, end)));
    } catch (BadInputException e) {
      invalid.add(
          new InvalidMessage(
              line, String.valueOf(e.getMessage()), Arrays.copyOfRange(body, position, end)));
      if (invalid.size() > MAX_REJECTS) {
        throw new HttpError(
            HttpStatus.BAD_REQUEST,
            "nothing was accepted, as over %d messages are bad; line %d: %s"
                .formatted(MAX_REJECTS, invalid.get(0).line(), invalid.get(0).cause()));
      }
    }
    return end;
  }

  /** The end of the JSON object that starts here; if none does, the end of the line. */
  private int endOfObject() {
    if (body[position] != '{') {
      return lineEnd;
    }
    int length = Math.min(body.length - position, FrameParser.MAX_BYTES);
    try (JsonParser json = JSON.createParser(body, position, length)) {
      json.nextToken();
      long bytes = json.skipChildren().currentLocation().getByteOffset();
      return bytes > 0 ? position + (int) bytes : lineEnd;
    } catch (IOException e) {
      return lineEnd;
    }
  }

  private static boolean isBlank(byte character) {
    return character == ' ' || character == '\n' || character == '\r' || character == '\t';
  }
}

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
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;
import org.bonestream.gateway.HttpError;
import org.bonestream.message.FrameParser;

/**
 * Finds and checks the messages of a body. They are usually JSON Lines, but one may also be
 * indented over many lines, a script may send an array of them, and {@code curl -d @file} joins
 * them all into one line.
 */
public final class BodySplitter {
  /** A body with more is not a recording, and listing them would take far more room than it did. */
  public static final int MAX_REJECTS = 10_000;

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(FrameParser.MAX_DEPTH).build())
          .build();

  final List<Good> good = new ArrayList<>();
  final List<Bad> bad = new ArrayList<>();

  private final byte[] body;
  private int at;
  private int line = 1;
  private int lineEnd = -1;

  record Good(int line, String performer, byte[] bytes) {}

  record Bad(int line, String cause, byte[] bytes) {}

  /** May change {@code sent}. */
  BodySplitter(byte[] sent) {
    body = asUtf8(sent);
    openArray();
    while (skipBlanks()) {
      int end = readOne();
      for (; at < end && end > lineEnd; at++) {
        line += body[at] == '\n' ? 1 : 0;
      }
      at = end;
      if (skipBlanks() && body[at] == ',' && body[end - 1] == '}') {
        at++;
      }
    }
  }

  private static byte[] asUtf8(byte[] sent) {
    ByteArrayInputStream in = new ByteArrayInputStream(sent);
    Charset charset;
    try {
      charset = TextFiles.skipMark(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    byte[] text = in.available() == sent.length ? sent : in.readAllBytes();
    return charset.equals(UTF_8) ? text : new String(text, charset).getBytes(UTF_8);
  }

  /** Blanks the brackets of an array of objects, which leaves messages with commas between. */
  private void openArray() {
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
    int place = from;
    while (place >= 0 && place < body.length && isBlank(body[place])) {
      place += step;
    }
    return place;
  }

  private boolean skipBlanks() {
    for (; at < body.length && isBlank(body[at]); at++) {
      line += body[at] == '\n' ? 1 : 0;
    }
    lineEnd = Math.max(lineEnd, at);
    while (lineEnd < body.length && body[lineEnd] != '\n') {
      lineEnd++;
    }
    return at < body.length;
  }

  /** Returns where the message ends. */
  private int readOne() {
    int end = endOfObject();
    try {
      String performer = FrameParser.parse(body, at, end - at).performer();
      good.add(new Good(line, performer, Arrays.copyOfRange(body, at, end)));
    } catch (BadInputException e) {
      bad.add(new Bad(line, String.valueOf(e.getMessage()), Arrays.copyOfRange(body, at, end)));
      if (bad.size() > MAX_REJECTS) {
        throw new HttpError(
            HttpStatus.BAD_REQUEST,
            "nothing was accepted, as over %d messages are bad; line %d: %s"
                .formatted(MAX_REJECTS, bad.get(0).line(), bad.get(0).cause()));
      }
    }
    return end;
  }

  /** The end of the JSON object that starts here; if none does, the end of the line. */
  private int endOfObject() {
    if (body[at] != '{') {
      return lineEnd;
    }
    int length = Math.min(body.length - at, FrameParser.MAX_BYTES);
    try (JsonParser json = JSON.createParser(body, at, length)) {
      json.nextToken();
      long bytes = json.skipChildren().currentLocation().getByteOffset();
      return bytes > 0 ? at + (int) bytes : lineEnd;
    } catch (IOException e) {
      return lineEnd;
    }
  }

  private static boolean isBlank(byte character) {
    return character == ' ' || character == '\n' || character == '\r' || character == '\t';
  }
}

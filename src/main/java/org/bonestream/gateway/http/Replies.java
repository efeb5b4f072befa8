package org.bonestream.gateway.http;

import io.javalin.http.ContentType;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.bonestream.gateway.HttpError;
import org.bonestream.message.Json;

/** Writes JSON responses and errors. */
public final class Replies {
  private Replies() {}

  static void json(Context request, HttpStatus status, Object value) {
    setJsonHeaders(request, status);
    request.result(line(value));
  }

  /** The same, but the client has the whole response before the handler returns. */
  static void jsonAtOnce(Context request, HttpStatus status, Object value) throws IOException {
    byte[] line = line(value);
    setJsonHeaders(request, status);
    request.res().setContentLength(line.length);
    request.res().getOutputStream().write(line);
    request.res().flushBuffer();
  }

  /** Ends the body with a line break, for those who call from a terminal. */
  private static byte[] line(Object value) {
    byte[] json = Json.write(value);
    byte[] line = Arrays.copyOf(json, json.length + 1);
    line[json.length] = '\n';
    return line;
  }

  /** Writes the same as {@link #json} does for a list, one item at a time. */
  static void jsonArray(Context request, Stream<?> items) throws IOException {
    setJsonHeaders(request, HttpStatus.OK);
    OutputStream out = request.res().getOutputStream();
    out.write('[');
    for (Iterator<?> each = items.iterator(); each.hasNext(); ) {
      out.write(Json.write(each.next()));
      if (each.hasNext()) {
        out.write(',');
      }
    }
    out.write(new byte[] {']', '\n'});
  }

  private static void setJsonHeaders(Context request, HttpStatus status) {
    request.status(status).contentType(ContentType.JSON).header("Cache-Control", "no-store");
  }

  static Map<String, String> error(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    return Map.of("error", String.valueOf((cause == null ? failure : cause).getMessage()));
  }

  public static String rootMessage(Throwable failure) {
    Throwable cause = failure.getCause();
    return cause == null ? String.valueOf(failure.getMessage()) : rootMessage(cause);
  }

  /** Waits for a result, and throws the {@link HttpError} that it may fail with. */
  static <T> T await(CompletableFuture<T> result) {
    try {
      return result.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof HttpError error ? error : e;
    }
  }
}

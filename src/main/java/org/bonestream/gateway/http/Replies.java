package org.bonestream.gateway.http;

import io.javalin.http.ContentType;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.bonestream.gateway.HttpError;
import org.bonestream.message.Json;

/** Writes JSON responses and errors. */
public final class Replies {
  private Replies() {}

  /** Ends the body with a line break, for those who call from a terminal. */
  static void json(Context request, HttpStatus status, Object value) {
    byte[] json = Json.write(value);
    byte[] line = Arrays.copyOf(json, json.length + 1);
    line[json.length] = '\n';
    request.status(status).contentType(ContentType.JSON).header("Cache-Control", "no-store");
    request.result(line);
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

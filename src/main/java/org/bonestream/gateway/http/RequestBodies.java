package org.bonestream.gateway.http;

import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.bonestream.gateway.HttpError;

/** Reads request bodies whole, so that one over the limit has no effect at all. */
public final class RequestBodies {
  private static final int SMALL_BODY_BYTES = 256 << 10;

  /** Limits how many large bodies are in memory at once. Small bodies need no permit. */
  private final Semaphore largeBodyPermits = new Semaphore(3, true);

  private final int maxBytes;

  public RequestBodies(int maxBytes) {
    this.maxBytes = maxBytes;
  }

  private void checkHeaders(Context request) {
    if (request.req().getContentLengthLong() > maxBytes) {
      throw HttpError.tooLarge(maxBytes);
    }
    String encoding = request.header("Content-Encoding");
    if (encoding != null && !encoding.equalsIgnoreCase("identity")) {
      throw new HttpError(HttpStatus.UNSUPPORTED_MEDIA_TYPE, "send the body uncompressed");
    }
  }

  <T> T read(Context request, Function<byte[], T> handler)
      throws IOException, InterruptedException {
    checkHeaders(request);
    InputStream in = request.req().getInputStream();
    byte[] start = in.readNBytes(SMALL_BODY_BYTES);
    if (start.length < SMALL_BODY_BYTES) {
      return handler.apply(start);
    }
    largeBodyPermits.acquire();
    try {
      return handler.apply(readRest(start, in));
    } finally {
      largeBodyPermits.release();
    }
  }

  /** Stores a multipart upload. Its files go to disk, so it needs no permit. */
  void readFiles(Context request, UploadFolder folder) throws IOException {
    checkHeaders(request);
    folder.fill(request, maxBytes);
  }

  private byte[] readRest(byte[] start, InputStream in) throws IOException {
    byte[] rest = in.readNBytes(maxBytes - start.length);
    if (in.read() >= 0) {
      throw HttpError.tooLarge(maxBytes);
    }
    byte[] body = Arrays.copyOf(start, start.length + rest.length);
    System.arraycopy(rest, 0, body, start.length, rest.length);
    return body;
  }
}

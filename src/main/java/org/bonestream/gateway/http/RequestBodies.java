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
  private static final int SMALL_BYTES = 256 << 10;

  /** Large bodies take turns, which bounds the memory. Small ones never wait for them. */
  private final Semaphore turns = new Semaphore(3, true);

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

  <T> T read(Context request, Function<byte[], T> use) throws IOException, InterruptedException {
    checkHeaders(request);
    InputStream in = request.req().getInputStream();
    byte[] start = in.readNBytes(SMALL_BYTES);
    if (start.length < SMALL_BYTES) {
      return use.apply(start);
    }
    turns.acquire();
    try {
      return use.apply(whole(start, in));
    } finally {
      turns.release();
    }
  }

  /** Files go to disk, so they need no turn. */
  void readFiles(Context request, UploadFolder folder) throws IOException {
    checkHeaders(request);
    folder.fill(request, maxBytes);
  }

  private byte[] whole(byte[] start, InputStream in) throws IOException {
    byte[] rest = in.readNBytes(maxBytes - start.length);
    if (in.read() >= 0) {
      throw HttpError.tooLarge(maxBytes);
    }
    byte[] whole = Arrays.copyOf(start, start.length + rest.length);
    System.arraycopy(rest, 0, whole, start.length, rest.length);
    return whole;
  }
}

package org.bonestream.gateway.http;

import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.bonestream.gateway.GatewaySettings;
import org.bonestream.gateway.HttpError;

/** Reads request bodies whole, so that one over the limit has no effect at all. */
public final class RequestBodies {
  private static final int SMALL_BODY_BYTES = 256 << 10;
  private static final Duration MAX_DISCARD_TIME = Duration.ofSeconds(30);

  /** Limits how many large bodies are in memory at once. Small bodies need no permit. */
  private final Semaphore largeBodyPermits = new Semaphore(3, true);

  /** Limits how many threads refused clients can hold. */
  private final Semaphore discardPermits = new Semaphore(32);

  private final int maxBytes;
  private final long maxVideoBytes;

  public RequestBodies(GatewaySettings settings) {
    maxBytes = settings.maxBodyBytes();
    maxVideoBytes = settings.maxVideoBytes();
  }

  private static void checkEncoding(Context request) {
    String encoding = request.header("Content-Encoding");
    if (encoding != null && !encoding.equalsIgnoreCase("identity")) {
      throw new HttpError(HttpStatus.UNSUPPORTED_MEDIA_TYPE, "send the body uncompressed");
    }
  }

  <T> T read(Context request, Function<byte[], T> handler)
      throws IOException, InterruptedException {
    if (request.req().getContentLengthLong() > maxBytes) {
      throw HttpError.tooLarge(maxBytes);
    }
    checkEncoding(request);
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

  /** Numbered pictures count as ordinary files, but a gateway without video refuses them too. */
  void requireVideoAllowed() {
    if (maxVideoBytes == 0) {
      throw HttpError.tooMuchVideo(0);
    }
  }

  /** Stores a multipart upload. Its files go to disk, so it needs no permit. */
  void readFiles(Context request, UploadFolder folder) throws IOException {
    if (request.req().getContentLengthLong() > maxBytes + maxVideoBytes) {
      throw new HttpError(
          HttpStatus.CONTENT_TOO_LARGE,
          HttpError.tooLarge(maxBytes).getMessage()
              + ", or "
              + HttpError.tooMuchVideo(maxVideoBytes).getMessage());
    }
    checkEncoding(request);
    new FormReader(folder, maxBytes, maxVideoBytes).read(request);
  }

  /**
   * Reads and drops what is left of a refused request's body. Closing a socket with unread data
   * resets the connection, and the client then loses the response (RFC 9112, section 9.6).
   */
  void discardRest(Context request) throws IOException {
    if (!discardPermits.tryAcquire()) {
      return;
    }
    try {
      long deadline = System.nanoTime() + MAX_DISCARD_TIME.toNanos();
      InputStream in = request.req().getInputStream();
      byte[] buffer = new byte[64 << 10];
      int count = 0;
      while (count >= 0 && System.nanoTime() - deadline < 0) {
        count = in.read(buffer);
      }
    } finally {
      discardPermits.release();
    }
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

package org.bonestream.gateway;

import io.javalin.http.HttpStatus;

/** Ends a request with an error status. The message is one line for the client. */
public final class HttpError extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final HttpStatus status;

  public HttpError(HttpStatus status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  public static HttpError tooLarge(int maxBytes) {
    return new HttpError(
        HttpStatus.CONTENT_TOO_LARGE,
        "the body is over the limit of " + (maxBytes >> 20) + " MiB (gateway.max_body_mib)");
  }

  public static HttpError tooMuchVideo(long maxBytes) {
    return new HttpError(
        HttpStatus.CONTENT_TOO_LARGE,
        "the videos are over the limit of " + (maxBytes >> 20) + " MiB (gateway.max_video_mib)");
  }

  public HttpStatus status() {
    return status;
  }
}

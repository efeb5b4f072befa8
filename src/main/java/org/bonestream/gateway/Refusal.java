package org.bonestream.gateway;

import io.javalin.http.HttpStatus;

/** A request that is not served. The message is one line for the client. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final HttpStatus status;

  Refusal(HttpStatus status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  static Refusal tooLarge(int maxBytes) {
    return new Refusal(
        HttpStatus.CONTENT_TOO_LARGE,
        "the body is over the limit of " + (maxBytes >> 20) + " MiB (gateway.max_body_mib)");
  }

  HttpStatus status() {
    return status;
  }
}

package org.bonestream.acquisition;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.message.FrameWriter;

/** Sends frames to a gateway's {@code POST /frames}, which answers once Kafka has them. */
public final class GatewayTransport implements FrameTransport {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
  private static final Duration REPLY_TIMEOUT = Duration.ofSeconds(30);
  private static final int TOO_MANY_REQUESTS = 429;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final String url;
  private final String token;

  /** It follows no redirect, so the token goes nowhere else. */
  private final HttpClient client =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .connectTimeout(CONNECT_TIMEOUT)
          .build();

  /** Throws {@link BadInputException} unless a gateway answers there and takes the token. */
  public GatewayTransport(String address, String token) throws InterruptedException {
    url = (address.contains("://") ? address : "http://" + address).replaceFirst("/+$", "");
    this.token = token.strip();
    if (!url.matches("https?://([\\w.-]+|\\[[\\p{XDigit}:.]+])(:\\d{1,5})?(/[\\w./~-]*)?")) {
      throw new BadInputException(
          "--gateway must be like http://127.0.0.1:8080, with its token in BONESTREAM_TOKEN or gateway.token");
    }
    if (!this.token.matches("\\p{Print}*")) {
      throw new BadInputException("the gateway's token must be printable ASCII");
    }
    try {
      HttpResponse<String> reply = exchange(request("/cameras"));
      if (reply.statusCode() != HttpURLConnection.HTTP_OK || !body(reply).isArray()) {
        throw refusal(reply);
      }
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInputException(
          "no gateway answers at "
              + url
              + " ("
              + e
              + "); start one with 'bonestream run', or check --gateway",
          e);
    }
  }

  @Override
  public String destination() {
    return "the gateway at " + url;
  }

  @Override
  public List<String> send(List<Frame> frames) throws IOException, InterruptedException {
    ByteArrayOutputStream lines = new ByteArrayOutputStream();
    for (Frame frame : frames) {
      lines.writeBytes(FrameWriter.write(frame));
      lines.write('\n');
    }
    HttpResponse<String> reply =
        exchange(
            request("/frames").POST(HttpRequest.BodyPublishers.ofByteArray(lines.toByteArray())));
    if (reply.statusCode() == TOO_MANY_REQUESTS
        || reply.statusCode() >= HttpURLConnection.HTTP_INTERNAL_ERROR) {
      throw new IOException(refusal(reply).getMessage());
    }
    JsonNode receipt = body(reply);
    if (!receipt.has("accepted")) {
      throw refusal(reply);
    }
    return receipt.path("rejects").findValuesAsText("cause");
  }

  private HttpRequest.Builder request(String route) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url + route)).timeout(REPLY_TIMEOUT);
    return token.isEmpty() ? request : request.header("Authorization", "Bearer " + token);
  }

  private HttpResponse<String> exchange(HttpRequest.Builder request)
      throws IOException, InterruptedException {
    return client.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  /** A proxy or another server may answer with something other than JSON. */
  private static JsonNode body(HttpResponse<String> reply) {
    try {
      return JSON.readTree(reply.body());
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }

  private BadInputException refusal(HttpResponse<String> reply) {
    String cause =
        reply.statusCode() == HttpURLConnection.HTTP_UNAUTHORIZED
            ? "put its token in BONESTREAM_TOKEN or gateway.token"
            : body(reply).path("error").asText("it is not Bonestream's");
    return new BadInputException(destination() + " answers " + reply.statusCode() + ": " + cause);
  }

  @Override
  public void close() {
    // Java 17's client cannot be closed, and its threads are daemons.
  }
}

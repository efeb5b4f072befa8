package org.bonestream.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bonestream.message.Json;
import org.bonestream.testing.Waiting;

/** Calls a gateway that a test started. */
record GatewayClient(String url) {
  static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  record Response(int status, String body, HttpHeaders headers) {
    JsonNode json() {
      return GatewayClient.json(body);
    }

    String header(String name) {
      return headers.firstValue(name).orElse("");
    }
  }

  static JsonNode json(String text) {
    return Json.read(text.getBytes(UTF_8), JsonNode.class);
  }

  Response get(String path, String... headers) throws Exception {
    return call("GET", path, BodyPublishers.noBody(), headers);
  }

  Response post(String path, String body, String... headers) throws Exception {
    return call("POST", path, BodyPublishers.ofString(body), headers);
  }

  /** In chunks, so that the gateway cannot know the length beforehand. */
  Response stream(String path, String body, String... headers) throws Exception {
    return stream(path, body.getBytes(UTF_8), headers);
  }

  private Response stream(String path, byte[] bytes, String... headers) throws Exception {
    return call(
        "POST", path, BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(bytes)), headers);
  }

  Response upload(String query, Map<String, String> files) throws Exception {
    Map<String, byte[]> contents = new TreeMap<>();
    files.forEach((name, text) -> contents.put(name, text.getBytes(UTF_8)));
    return uploadBytes(query, contents);
  }

  Response uploadBytes(String query, Map<String, byte[]> files) throws Exception {
    ByteArrayOutputStream form = new ByteArrayOutputStream();
    new TreeMap<>(files)
        .forEach(
            (name, content) -> {
              String head =
                  "--edge\r\nContent-Disposition: form-data; name=\"file\"; filename=\""
                      + name
                      + "\"\r\n\r\n";
              form.writeBytes(head.getBytes(UTF_8));
              form.writeBytes(content);
              form.writeBytes("\r\n".getBytes(UTF_8));
            });
    form.writeBytes("--edge--\r\n".getBytes(UTF_8));
    String type = "multipart/form-data; boundary=edge";
    return stream("/recordings" + query, form.toByteArray(), "Content-Type", type);
  }

  Response call(String method, String path, BodyPublisher body, String... headers)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url + path)).timeout(Waiting.TIMEOUT);
    if (headers.length > 0) {
      request.headers(headers);
    }
    HttpResponse<String> response =
        HTTP.send(request.method(method, body).build(), HttpResponse.BodyHandlers.ofString());
    return new Response(response.statusCode(), response.body(), response.headers());
  }

  /** The whole response, for a client that reads nothing until it has sent all of a long form. */
  String responseAfterSending(String path, int mib, String... headers) throws IOException {
    String head =
        "POST %s HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\nContent-Type: multipart/form-data; boundary=edge\r\n%s\r\n"
            .formatted(
                path, Stream.of(headers).map(line -> line + "\r\n").collect(Collectors.joining()));
    String body =
        "--edge\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a\"\r\n\r\n"
            + " ".repeat(mib << 20);
    URI address = URI.create(url);
    try (Socket socket = new Socket(address.getHost(), address.getPort())) {
      socket.setSoTimeout((int) Waiting.TIMEOUT.toMillis());
      socket
          .getOutputStream()
          .write("%s%x\r\n%s\r\n0\r\n\r\n".formatted(head, body.length(), body).getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  /** The status for a request written out in full, as Java's client sets some headers itself. */
  int statusOf(String... lines) throws IOException {
    URI address = URI.create(url);
    try (Socket socket = new Socket(address.getHost(), address.getPort())) {
      socket.setSoTimeout((int) Waiting.TIMEOUT.toMillis());
      socket.getOutputStream().write((String.join("\r\n", lines) + "\r\n\r\n").getBytes(UTF_8));
      String start = new String(socket.getInputStream().readNBytes("HTTP/1.1 200".length()), UTF_8);
      return Integer.parseInt(start.substring("HTTP/1.1 ".length()));
    }
  }
}

package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.Assertions;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.Waiting;

/** SeaweedFS on loopback, with one bucket and one pair of keys. */
final class S3Server implements AutoCloseable {
  static final String BUCKET = "takes";
  private static final String ACCESS_KEY = "test-access-key";
  private static final String SECRET_KEY = "test-secret-key";

  private final HttpClient http =
      HttpClient.newBuilder()
          .proxy(HttpClient.Builder.NO_PROXY)
          .version(HttpClient.Version.HTTP_1_1)
          .build();
  private final Map<String, Integer> ports = new HashMap<>();
  private final Path log;
  private final Process process;

  S3Server(Path folder) throws IOException {
    Path weed = ExternalTools.program("weed");
    log = Files.createDirectories(folder).resolve("weed.log");
    Files.writeString(
        folder.resolve("keys.json"),
        """
        {"identities": [{"name": "test", "credentials": [{"accessKey": "%s", "secretKey": "%s"}],
          "actions": ["Read", "Write", "List"]}]}
        """
            .formatted(ACCESS_KEY, SECRET_KEY));
    List<String> command =
        new ArrayList<>(
            List.of(
                weed.toString(),
                "server",
                "-dir=.",
                "-ip=127.0.0.1",
                "-ip.bind=127.0.0.1",
                "-master.telemetry=false",
                "-master.volumeSizeLimitMB=256",
                "-master.raftHashicorp",
                "-master.electionTimeout=1s",
                "-s3",
                "-s3.config=keys.json",
                "-s3.iam=false",
                "-s3.port.iceberg=0",
                "-filer.localSocket=filer.sock",
                "-s3.localSocket=s3.sock"));
    for (String part : List.of("master", "volume", "filer", "s3")) {
      for (String flag : List.of(part + ".port", part + ".port.grpc")) {
        int port = KafkaClients.freePort();
        while (ports.containsValue(port)) {
          port = KafkaClients.freePort();
        }
        ports.put(flag, port);
        command.add("-" + flag + "=" + port);
      }
    }
    process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  /** Returns when S3 answers and the bucket is there. A bucket is a folder of the filer. */
  void awaitUp() throws Exception {
    Waiting.until(
        "SeaweedFS is up",
        () -> {
          assertThat(process.isAlive())
              .as(() -> Files.exists(log) ? Assertions.contentOf(log.toFile()) : "")
              .isTrue();
          try {
            send(HttpRequest.newBuilder(URI.create(endpoint())));
            return send(filer("").POST(HttpRequest.BodyPublishers.noBody())).statusCode() == 201;
          } catch (IOException notYet) {
            return false;
          }
        });
  }

  private String endpoint() {
    return "http://127.0.0.1:" + ports.get("s3.port");
  }

  List<String> flinkFlags() {
    return List.of(
        "--set=flink.s3.endpoint=" + endpoint(),
        "--set=flink.s3.path.style.access=true",
        "--set=flink.s3.access-key=" + ACCESS_KEY,
        "--set=flink.s3.secret-key=" + SECRET_KEY);
  }

  /** The names of the objects under a prefix that ends in a slash, read without S3 or Flink. */
  List<String> objects(String prefix) throws Exception {
    HttpResponse<byte[]> listing =
        send(filer(prefix + "?limit=10000").header("Accept", "application/json"));
    List<String> names = new ArrayList<>();
    if (listing.statusCode() == 200) {
      for (JsonNode entry : new ObjectMapper().readTree(listing.body()).path("Entries")) {
        String name =
            entry.path("FullPath").asText().substring(("/buckets/" + BUCKET + "/").length());
        // The mode is Go's, in which the top one of 32 bits marks a folder.
        names.addAll(
            (entry.path("Mode").asLong() >> 31) == 1 ? objects(name + "/") : List.of(name));
      }
    }
    return names;
  }

  /** Copies the objects under a prefix to a folder. */
  Path download(String prefix, Path folder) throws Exception {
    for (String name : objects(prefix)) {
      Path file = folder.resolve(name.substring(prefix.length()));
      Files.createDirectories(file.getParent());
      Files.write(file, send(filer(name)).body());
    }
    return folder;
  }

  private HttpRequest.Builder filer(String name) {
    return HttpRequest.newBuilder(
        URI.create(
            "http://127.0.0.1:" + ports.get("filer.port") + "/buckets/" + BUCKET + "/" + name));
  }

  HttpResponse<byte[]> send(HttpRequest.Builder request) throws IOException, InterruptedException {
    return http.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}

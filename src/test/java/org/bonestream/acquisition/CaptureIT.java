package org.bonestream.acquisition;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bonestream.system.KafkaClients;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.Ffmpeg;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.RtspServer;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code capture} with the real models, broker, job and gateway, and a real RTSP server. */
class CaptureIT {
  private static final Path SAMPLE = Path.of("sample-videos/salsa").toAbsolutePath();
  private static final String TOKEN = "only-for-this-test";
  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir static Path folder;

  private static int kafkaPort;
  private static int httpPort;
  private static JavaProcess stack;

  /** The limits are so long that no pause of a slow machine cuts a take. */
  private static void serve() throws Exception {
    stack =
        JavaProcess.start(
            folder,
            "run",
            "--kafka-port",
            kafkaPort,
            "--http-port",
            httpPort,
            "--parallelism=1",
            "--format=jsonl",
            "--set=gateway.token=" + TOKEN,
            "--set=takes.jump_s=600",
            "--set=takes.silence_s=600");
    stack.awaitOutput("ready");
  }

  @BeforeAll
  static void startTheJob() throws Exception {
    ExternalTools.program("npm");
    kafkaPort = KafkaClients.freePort();
    httpPort = KafkaClients.freePort();
    serve();
  }

  @AfterAll
  static void stopTheJob() throws IOException {
    if (stack != null) {
      stack.close();
    }
  }

  private static JavaProcess capture(String token, String performer, Object... more)
      throws IOException {
    return JavaProcess.start(
        Map.of("BONESTREAM_TOKEN", token),
        folder,
        Stream.concat(
                Stream.of(
                    "-Dbonestream.log=" + performer + ".log",
                    "-Dbonestream.log.level=DEBUG",
                    "capture",
                    "--detector=lite",
                    "--performer",
                    performer),
                Stream.of(more))
            .toArray());
  }

  private static List<JsonNode> messages(String topic, String performer) throws Exception {
    List<JsonNode> messages = new ArrayList<>();
    for (String text :
        new LinkedHashSet<>(new KafkaClients("127.0.0.1:" + kafkaPort).read(topic, 0))) {
      JsonNode message = JSON.readTree(text);
      if (message.path("performer").asText().equals(performer)) {
        messages.add(message);
      }
    }
    return messages;
  }

  /** The one take of a capture that has ended, which must hold every frame that it counted. */
  private static JsonNode wholeTake(JavaProcess capture, String performer) throws Exception {
    assertThat(capture.exitStatus()).as(capture.errors()).isZero();
    stack.awaitOutput(performer + ": ");
    List<JsonNode> takes = messages("takes", performer);
    assertThat(takes).hasSize(1);
    assertThat(takes.get(0).path("ended_by").asText()).isEqualTo("end");
    assertThat(takes.get(0).at("/frames/used").asInt())
        .isEqualTo(sum(capture.output(), ": (\\d+) frame"));
    assertThat(folder.resolve("out").resolve(takes.get(0).at("/files/0").asText()))
        .isNotEmptyFile();
    return takes.get(0);
  }

  private static int sum(String text, String regex) {
    return Pattern.compile(regex)
        .matcher(text)
        .results()
        .mapToInt(found -> Integer.parseInt(found.group(1)))
        .sum();
  }

  private static void awaitErrors(String regex, JavaProcess... captures) throws Exception {
    for (JavaProcess capture : captures) {
      Pattern wanted = Pattern.compile("(?s)" + regex + "|error: ");
      Waiting.until("capture says " + regex, () -> wanted.matcher(capture.errors()).find());
      assertThat(capture.errors()).doesNotContain("error: ");
    }
  }

  @Test
  void filesAreTheCamerasOfOneTakeOnOneClock() throws Exception {
    Path front =
        Ffmpeg.run(
            "-i",
            SAMPLE.resolve("cam0.mp4"),
            "-frames 60 -q:v 2 -c:v mpeg4",
            folder.resolve("cam0.mp4"));
    Path side =
        Ffmpeg.run(
            "-i",
            SAMPLE.resolve("cam1.mp4"),
            "-frames 60 -q:v 2 -c:v mpeg4",
            folder.resolve("cam1.mp4"));
    try (JavaProcess capture =
        capture(
            "", "files", front, "side=" + side, "--take=dance", "--bootstrap", stack.bootstrap())) {
      JsonNode take = wholeTake(capture, "files");

      assertThat(take.path("take").asText()).isEqualTo("dance");
      assertThat(take.path("cameras").toString()).contains("cam0", "side");
      assertThat(sum(capture.output(), "(\\d+) (?:frame|image)"))
          .as("sent or skipped")
          .isEqualTo(120);
    }
    List<JsonNode> frames =
        messages("landmarks", "files").stream().filter(frame -> !frame.has("end")).toList();
    long[] lastUs =
        Stream.of("cam0", "side")
            .mapToLong(
                camera ->
                    frames.stream()
                        .filter(frame -> frame.path("camera").asText().equals(camera))
                        .mapToLong(frame -> frame.path("timestamp_us").asLong())
                        .max()
                        .orElseThrow())
            .toArray();
    assertThat(lastUs[0]).isEqualTo(lastUs[1]);
    assertThat(frames)
        .allSatisfy(frame -> assertThat(frame.toString().length()).isLessThan(4000))
        .anySatisfy(frame -> assertThat(frame.path("image")).hasSize(33));
    assertThat(messages("poses", "files")).isNotEmpty();
  }

  @Test
  void oneTakeGoesOnWhileTheStreamTheBrokerAndTheGatewayComeAndGo() throws Exception {
    // At five images a second, detection leaves the cores to the job's restart.
    Path video =
        Ffmpeg.run(
            "-i",
            SAMPLE.resolve("cam0.mp4"),
            "-r 5 -g 2 -c:v libopenh264",
            folder.resolve("loop.mp4"));
    try (RtspServer server = new RtspServer(folder.resolve("rtsp"), video, httpPort)) {
      server.start();
      String address = server.address(RtspServer.PASSWORD, "camera");
      try (JavaProcess direct = capture("", "direct", address, "--bootstrap", stack.bootstrap());
          JavaProcess relayed = capture(TOKEN, "relayed", address, "--gateway", stack.url());
          JavaProcess stranger = capture("wrong", "stranger", address, "--gateway", stack.url())) {
        assertThat(stranger.exitStatus()).isEqualTo(2);
        assertThat(stranger.errors()).contains("answers 401", "BONESTREAM_TOKEN");
        awaitErrors("127.0.0.1: [\\d.]+ fps, \\d+ skipped, performer in view", direct, relayed);

        stack.close();
        awaitErrors("takes no frames", direct, relayed);
        server.kill();
        awaitErrors("stopped sending images.*reconnecting", direct, relayed);
        long returnUs = 1000 * System.currentTimeMillis();
        server.start();
        serve();
        awaitErrors("127.0.0.1 is back", direct, relayed);
        awaitErrors("takes no frames.*:\\d+ is back", direct, relayed);

        direct.stop();
        relayed.stop();
        for (Map.Entry<String, JavaProcess> each :
            Map.of("direct", direct, "relayed", relayed).entrySet()) {
          JsonNode take = wholeTake(each.getValue(), each.getKey());
          List<JsonNode> frames = messages("landmarks", each.getKey());
          assertThat(frames).anyMatch(frame -> frame.path("timestamp_us").asLong() > returnUs);
          Path log = folder.resolve(each.getKey() + ".log");
          assertThat(
                  List.of(
                      each.getValue().errors(),
                      each.getValue().output(),
                      take.toString(),
                      frames.toString(),
                      Files.exists(log) ? Files.readString(log) : ""))
              .noneMatch(text -> text.contains(RtspServer.PASSWORD) || text.contains(TOKEN));
        }
      }
    }
  }
}

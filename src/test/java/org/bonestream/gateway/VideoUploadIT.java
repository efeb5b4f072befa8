package org.bonestream.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bonestream.gateway.GatewayFixture.await;
import static org.bonestream.gateway.SampleMessages.frame;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.bonestream.capture.Frame;
import org.bonestream.detect.DetectorSize;
import org.bonestream.gateway.GatewayClient.Response;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Inputs;
import org.bonestream.input.RecordingSink;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.Reject;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.Ffmpeg;
import org.bonestream.video.VideoIndex;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Videos posted to a gateway on a real broker. */
class VideoUploadIT {
  private static final Path SAMPLE = Path.of("sample-videos/salsa/cam0.mp4");
  private static final GatewaySettings SETTINGS = GatewayFixture.settings("", 100_000, "");

  @TempDir static Path folder;
  private static GatewayFixture fixture;
  private static Gateway gateway;
  private static GatewayClient client;

  /** Where the gateway kept the footage that it has read. */
  private static final List<Path> stored = new CopyOnWriteArrayList<>();

  /** It has five images. */
  private static byte[] clip;

  @BeforeAll
  static void start() throws Exception {
    ExternalTools.program("npm");
    fixture = new GatewayFixture(folder);
    gateway =
        fixture.gateway(
            SETTINGS,
            new VideoInput(
                DetectorSize.LITE,
                "",
                (recording, settings, sink) -> {
                  stored.addAll(recording.files());
                  recording.read(settings, sink);
                }));
    client = new GatewayClient(gateway.url());
    clip =
        Files.readAllBytes(
            Ffmpeg.run("-i", SAMPLE, "-frames:v 5 -q:v 2 -c:v mpeg4", folder.resolve("clip.mp4")));
  }

  @AfterAll
  static void stop() throws Exception {
    if (gateway != null) {
      gateway.close();
      fixture.close();
    }
  }

  @Test
  void aLongVideoShowsItsProgressBlocksNothingAndCanBeCancelled() throws Exception {
    byte[] video =
        Files.readAllBytes(
            Ffmpeg.run("-stream_loop 20 -i", SAMPLE, "-c copy", folder.resolve("long.mp4")));
    assertThat(video.length).isGreaterThan(SETTINGS.maxBodyBytes());
    stored.clear();
    Response started = client.uploadBytes("?wait=false", Map.of("long.mp4", video));
    assertThat(started.status()).as(started.body()).isEqualTo(202);
    String route = started.header("Location");
    JsonNode status = await(() -> client.get(route).json(), now -> now.has("left_s"));
    assertThat(status.get("name").asText()).isEqualTo("long.mp4");
    assertThat(status.get("images").asLong()).isEqualTo(21 * VideoIndex.of(SAMPLE).frames());
    assertThat(status.get("left_s").asLong()).isPositive();

    assertThat(client.post("/frames", frame("live", 0)).status()).isEqualTo(200);
    assertThat(client.upload("", Map.of("a.jsonl", frame("file", 0))).status()).isEqualTo(200);
    Response other = client.uploadBytes("", Map.of("short.mp4", clip));
    assertThat(other.json().get("accepted").asInt()).as(other.body()).isEqualTo(5);
    assertThat(fixture.framesOf("short")).hasSize(6).last().asString().contains("\"end\":true");
    assertThat(client.get(route).json().get("state").asText()).isEqualTo("detecting");

    assertThat(stored.get(0)).hasFileName("long.mp4").exists();
    assertThat(client.call("DELETE", route, BodyPublishers.noBody()).status()).isEqualTo(200);
    assertThat(client.get(route).status()).isEqualTo(404);
    String thread = "upload-" + status.get("id").asText();
    await(
        () -> Thread.getAllStackTraces().keySet(),
        all -> all.stream().noneMatch(each -> each.getName().equals(thread)));
    assertThat(fixture.framesOf("long")).isEmpty();
    assertThat(stored.get(0).getParent().getParent()).doesNotExist();
  }

  @Test
  void aRetryJoinsTheRunningUploadWhichNeedsNoClient() throws Exception {
    CompletableFuture<Boolean> mayRead = new CompletableFuture<>();
    VideoInput held =
        new VideoInput(
            DetectorSize.LITE,
            "",
            (recording, settings, sink) -> {
              mayRead.join();
              recording.read(settings, sink);
            });
    try (Gateway own = fixture.gateway(SETTINGS, held)) {
      GatewayClient caller = new GatewayClient(own.url());
      for (String name : List.of("twice.mp4", "twice.mp4", "renamed.mp4")) {
        caller.uploadBytes("?wait=false", Map.of(name, clip));
      }
      mayRead.complete(true);
      JsonNode uploads =
          await(
              () -> caller.get("/recordings").json(),
              all -> all.findValuesAsText("state").stream().allMatch("done"::equals));
      assertThat(uploads.findValuesAsText("accepted")).containsExactly("5", "5");
    }
    assertThat(fixture.framesOf("twice")).hasSize(6);
    assertThat(fixture.framesOf("renamed")).hasSize(6);
  }

  @Test
  void numberedPicturesGiveTheFramesThatConvertReads() throws Exception {
    Path pictures = Files.createDirectory(folder.resolve("stills"));
    Ffmpeg.run("-i", SAMPLE, "-frames:v 3 -q:v 2", pictures.resolve("%d.jpg"));
    Map<String, byte[]> files = new HashMap<>();
    for (String name : List.of("1.jpg", "2.jpg", "3.jpg")) {
      files.put("stills/" + name, Files.readAllBytes(pictures.resolve(name)));
    }
    InputSettings settings = new InputSettings(12, "", "", DetectorSize.LITE, "");
    List<String> expected = new ArrayList<>();
    Inputs.find(List.of(pictures), settings, note -> {})
        .get(0)
        .read(
            settings,
            new RecordingSink() {
              @Override
              public void frame(Frame frame) {
                expected.add(new String(FrameWriter.write(frame), UTF_8));
              }

              @Override
              public void reject(Reject reject) {
                throw new AssertionError(reject.cause());
              }

              @Override
              public void note(String note) {}

              @Override
              public void warn(String warning) {}
            });

    Response reply = client.uploadBytes("?fps=12", files);
    assertThat(reply.json().get("accepted").asInt()).as(reply.body()).isEqualTo(3);
    assertThat(fixture.framesOf("stills").subList(0, 3)).isEqualTo(expected);
    assertThat(client.get("/recordings").json().findValuesAsText("name"))
        .contains("stills/1.jpg and on");
    try (Gateway withoutVideo = fixture.gateway(GatewayFixture.settingsOnPort(0))) {
      assertThat(new GatewayClient(withoutVideo.url()).uploadBytes("", files).body())
          .contains("gateway.max_video_mib");
    }
  }

  @Test
  void videosAndOtherFilesHaveTheirOwnLimits() throws Exception {
    Response video =
        client.uploadBytes(
            "",
            Map.of("a.mp4", Arrays.copyOf(clip, 3 << 20), "b.mp4", Arrays.copyOf(clip, 2 << 20)));
    Response text =
        client.uploadBytes("", Map.of("a.mp4", clip, "b.mp4", " ".repeat(1 << 20).getBytes(UTF_8)));
    assertThat(List.of(video.status(), text.status())).containsOnly(413);
    assertThat(video.body()).contains("4 MiB (gateway.max_video_mib)");
    assertThat(text.body()).contains("1 MiB (gateway.max_body_mib)");
  }

  @Test
  void aBrokenVideoIsRejectedUnderItsOwnName() throws Exception {
    Response reply = client.uploadBytes("", Map.of("cut.mp4", Arrays.copyOf(clip, 100)));
    assertThat(reply.status()).isEqualTo(400);
    assertThat(reply.json().at("/rejects/0/cause").asText()).startsWith("cut.mp4: ");
  }

  @Test
  void withoutModelsOnlyVideosAndTheCameraFail() throws Exception {
    try (Gateway bare =
        fixture.gateway(SETTINGS, GatewayFixture.video(folder.resolve("none").toString()))) {
      GatewayClient caller = new GatewayClient(bare.url());
      Response mixed =
          caller.uploadBytes(
              "", Map.of("a.mp4", clip, "b.jsonl", frame("beside", 0).getBytes(UTF_8)));
      assertThat(mixed.json().get("accepted").asInt()).isEqualTo(1);
      assertThat(mixed.json().at("/rejects/0/cause").asText()).contains("input.models");
      Response detector = caller.get("/detector");
      assertThat(detector.status()).isEqualTo(503);
      assertThat(detector.body()).contains("input.models");
    }
  }

  @Test
  void onlyTheDetectorsWorkerMayCompileWebAssembly() throws Exception {
    String policy = "Content-Security-Policy";
    assertThat(client.get("/").header(policy))
        .startsWith("default-src 'self'")
        .doesNotContain("unsafe");
    assertThat(client.get("/page/detector-worker.js").header(policy))
        .contains("'wasm-unsafe-eval'", "connect-src 'self'");
    String tag = client.get("/detector/holistic.js").header("ETag");
    assertThat(client.get("/detector/holistic.js", "If-None-Match", tag).status()).isEqualTo(304);
    assertThat(client.get("/detector/package.json").status()).isEqualTo(404);
  }
}

package org.bonestream.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.bonestream.gateway.GatewayFixture.TOPICS;
import static org.bonestream.gateway.GatewayFixture.await;
import static org.bonestream.gateway.SampleMessages.frame;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.bonestream.common.BadInputException;
import org.bonestream.gateway.GatewayClient.Response;
import org.bonestream.gateway.http.SendQueue;
import org.bonestream.gateway.topics.LocalArchiveFiles;
import org.bonestream.message.Topics;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The gateway on a real broker. Tests share both, so each has performers of its own. */
class GatewayIT {
  private static final String END = "{\"performer\":\"%s\",\"end\":true}";

  @TempDir static Path folder;
  private static GatewayFixture fixture;
  private static Gateway gateway;
  private static GatewayClient client;

  @BeforeAll
  static void start() throws Exception {
    fixture = new GatewayFixture(folder);
    gateway = fixture.gateway();
    client = new GatewayClient(gateway.url());
  }

  @AfterAll
  static void stop() throws Exception {
    gateway.close();
    fixture.close();
  }

  @Nested
  class Frames {
    @Test
    void areInKafkaUnchangedBeforeTheResponseAndBadLinesAreNamed() throws Exception {
      List<String> good = List.of(frame("zoë", 0), frame("zoë", 1), END.formatted("zoë"));
      String body = String.join("\n", good.get(0), "{\"performer\":", good.get(1), good.get(2));
      Response response = client.post("/frames", body + "\n{\"performer\":\"zoë\"}");
      assertThat(fixture.framesOf("zoë")).isEqualTo(good);
      assertThat(response.status()).isEqualTo(200);
      assertThat(response.json().get("accepted").asInt()).isEqualTo(3);
      assertThat(response.json().findValuesAsText("line")).containsExactly("2", "5");
      assertThat(response.json().at("/rejects/1/cause").asText()).contains("timestamp_us");
      await(
          () -> client.get("/rejects").json().findValuesAsText("source"),
          sources -> sources.containsAll(List.of("/frames:2", "/frames:5")));
    }

    @Test
    void inTheWrongUnitAreRefusedOnEveryRoute() throws Exception {
      Response batch = client.post("/frames", String.join("\n", inMilliseconds("batch")));
      assertThat(batch.status()).isEqualTo(400);
      assertThat(batch.json().get("rejects")).hasSize(20);
      Response upload =
          client.upload("", Map.of("ms.jsonl", String.join("\n", inMilliseconds("file"))));
      assertThat(upload.status()).isEqualTo(400);
      assertThat(upload.json().get("rejects")).hasSize(20);
      List<String> replies = new ArrayList<>(List.of(batch.body(), upload.body()));
      Response last = batch;
      for (String frame : inMilliseconds("single")) {
        last = client.post("/frames", frame);
      }
      assertThat(last.status()).isEqualTo(400);
      replies.add(last.body());
      try (LiveSocketClient live = new LiveSocketClient(gateway, "?performer=socket")) {
        for (String frame : inMilliseconds("socket")) {
          live.send(frame);
        }
        replies.add(live.next().toString());
      }
      assertThat(replies)
          .allSatisfy(reply -> assertThat(reply).contains("timestamp_us", "milliseconds"));

      // A camera's frames go either all to the job or all to the rejects.
      assertThat(fixture.framesOf("batch")).isEmpty();
      assertThat(fixture.framesOf("file")).isEmpty();
      assertThat(fixture.framesOf("single")).hasSize(20);
      assertThat(fixture.read(TOPICS.rejects()))
          .filteredOn(reject -> reject.value().contains("milliseconds"))
          .hasSize(40);
    }

    private List<String> inMilliseconds(String performer) {
      return LongStream.range(0, 20).mapToObj(i -> frame(performer, 33 * i)).toList();
    }

    @Test
    void areKeyedAndFoundByTheNameInNfc() throws Exception {
      client.post("/frames", frame("Rene\u0301", 0));
      assertThat(fixture.framesOf("Ren\u00e9")).hasSize(1);
      try (LiveSocketClient live = new LiveSocketClient(gateway, "?performer=Rene%CC%81")) {
        fixture.write(TOPICS.poses(), "Ren\u00e9", List.of(SampleMessages.pose("Ren\u00e9", 3)));
        assertThat(live.next().get("timestamp_us").asInt()).isEqualTo(3);
      }
      fixture.write(
          TOPICS.takes(), "Ren\u00e9", List.of(SampleMessages.take("Ren\u00e9", "r.bvh")));
      assertThat(
              await(
                  () -> client.get("/takes?performer=Rene%CC%81").json(),
                  takes -> takes.size() > 0))
          .hasSize(1);
    }

    @Test
    void aBodyWithNoValidFrameIsABadRequest() throws Exception {
      assertThat(client.post("/frames", "[1]").status()).isEqualTo(400);
      assertThat(client.post("/frames", " \n").body()).contains("empty");
    }

    @Test
    void aBodyOverTheLimitHasNoEffect() throws Exception {
      String line = frame("large", 0) + "\n";
      Response response = client.stream("/frames", line.repeat((1 << 20) / line.length() + 1));
      assertThat(response.status()).isEqualTo(413);
      assertThat(response.body()).contains("gateway.max_body_mib");
      assertThat(fixture.framesOf("large")).isEmpty();
      String head = "POST /frames HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue";
      assertThat(client.statusOf(head, "Content-Length: 1048577")).isEqualTo(413);
    }

    @Test
    void areNotAcceptedWithoutABroker() throws Exception {
      // Something that listens and never answers.
      try (ServerSocket unresponsive = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
        Map<String, String> kafka =
            Map.of(
                "bootstrap.servers",
                "127.0.0.1:" + unresponsive.getLocalPort(),
                "max.block.ms",
                "100");
        try (Gateway alone =
            Gateway.start(
                GatewayFixture.settings("", 100, ""),
                kafka,
                Topics.DEFAULTS,
                new LocalArchiveFiles(folder),
                GatewayFixture.video(""),
                GatewayFixture.JUMP_US,
                null)) {
          Response response = new GatewayClient(alone.url()).post("/frames", frame("lost", 0));
          assertThat(response.status()).isEqualTo(503);
          assertThat(response.body()).contains("Kafka took only 0");
          Response health = new GatewayClient(alone.url()).get("/health");
          assertThat(health.status()).isEqualTo(503);
          assertThat(health.body()).isEqualTo("{\"broker\":false,\"job\":false}\n");
        }
      }
    }
  }

  @Nested
  class Recordings {
    @Test
    void becomeWholeTakesAndABadFileStopsNoOther() throws Exception {
      String good = frame("dropped", 0) + "\n" + frame("dropped", 33_333) + "\n";
      Response response = client.upload("", Map.of("../../a.jsonl", good, "b.jsonl", "{\"x\":"));
      assertThat(response.status()).as(response.body()).isEqualTo(200);
      assertThat(response.json().get("accepted").asInt()).isEqualTo(2);
      assertThat(response.json().get("performers"))
          .map(JsonNode::asText)
          .containsExactly("dropped");
      assertThat(response.json().at("/rejects/0/source").asText()).startsWith("b.jsonl");
      assertThat(response.body()).doesNotContain("bonestream-upload");
      assertThat(fixture.framesOf("dropped")).hasSize(3).endsWith(END.formatted("dropped"));
    }

    @Test
    void leaveATakeThatIsBeingCapturedAlone() throws Exception {
      client.post("/frames", frame("busy", 0));
      await(() -> client.get("/cameras").body(), cameras -> cameras.contains("busy"));
      Response response = client.upload("", Map.of("a.jsonl", frame("busy", 5)));
      assertThat(response.json().at("/performers/0").asText()).isEqualTo("busy-2");
      assertThat(fixture.framesOf("busy")).hasSize(1);
      assertThat(fixture.framesOf("busy-2")).hasSize(2);
    }

    @Test
    void areRefusedWithTheCause() throws Exception {
      Map<String, String> file = Map.of("a.jsonl", frame("refused", 0));
      assertThat(client.upload("?fps=fast", file).body()).contains("fps must be a number");
      assertThat(client.upload("?layout=x", file).body()).contains("mediapipe33");
      assertThat(client.upload("", Map.of()).status()).isEqualTo(400);
      assertThat(client.upload("", Map.of("..", "")).body()).contains("cannot be a file's name");
      assertThat(client.upload("", Map.of("a", " ".repeat(1 << 20))).status()).isEqualTo(413);
      assertThat(client.post("/recordings", "{}").body()).contains("curl -F");
      String cutOff =
          "--edge\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a.jsonl\"\r\n\r\n"
              + frame("refused", 0);
      for (String type : List.of("multipart/form-data; boundary=edge", "multipart/form-data")) {
        assertThat(client.post("/recordings", cutOff, "Content-Type", type).body())
            .contains("the form cannot be read");
      }
      assertThat(fixture.framesOf("refused")).isEmpty();
    }
  }

  @Nested
  class Sockets {
    @Test
    void acceptFramesAndReportBadOnes() throws Exception {
      try (LiveSocketClient live = new LiveSocketClient(gateway, "?performer=phone")) {
        live.send(frame("phone", 0));
        live.socket.sendBinary(ByteBuffer.wrap(frame("phone", 33_333).getBytes(UTF_8)), true).get();
        live.send("not JSON");
        assertThat(live.next().at("/rejects/0/cause").asText()).contains("broken JSON");
      }
      assertThat(await(() -> fixture.framesOf("phone"), frames -> frames.size() > 1))
          .containsExactly(frame("phone", 0), frame("phone", 33_333));
    }

    @Test
    void givePosesOfEveryoneOrOfThoseNamed() throws Exception {
      try (LiveSocketClient all = new LiveSocketClient(gateway, "");
          LiveSocketClient one = new LiveSocketClient(gateway, "?performer=b%20%2B%201")) {
        fixture.write(TOPICS.poses(), "a", List.of(SampleMessages.pose("a", 1)));
        fixture.write(TOPICS.poses(), "b + 1", List.of(SampleMessages.pose("b + 1", 2)));
        JsonNode pose = one.next();
        assertThat(pose)
            .isEqualTo(GatewayClient.json(new String(SampleMessages.pose("b + 1", 2), UTF_8)));
        List<String> received = new ArrayList<>();
        while (!received.contains("b + 1")) {
          received.add(all.next().get("performer").asText());
        }
        assertThat(received).endsWith("a", "b + 1");
      }
    }

    @Test
    void aStalledClientLosesOldPosesAndBlocksNoOther() throws Exception {
      int count = 5 * SendQueue.MAX_POSES;
      try (LiveSocketClient slow = new LiveSocketClient(gateway, "?performer=fast");
          LiveSocketClient other = new LiveSocketClient(gateway, "?performer=later")) {
        List<byte[]> poses =
            LongStream.rangeClosed(1, count)
                .mapToObj(time -> SampleMessages.pose("fast", time))
                .toList();
        fixture.write(TOPICS.poses(), "fast", poses);
        fixture.write(TOPICS.poses(), "later", List.of(SampleMessages.pose("later", 7)));
        assertThat(other.next().get("timestamp_us").asInt()).isEqualTo(7);
        List<Integer> times = new ArrayList<>(List.of(0));
        while (times.get(times.size() - 1) < count) {
          times.add(slow.next().get("timestamp_us").asInt());
        }
        assertThat(times).isSorted().hasSizeLessThan(count / 2);
      }
    }
  }

  @Nested
  class Archive {
    @Test
    void takesAreListedNewestFirstOnceEachAndAfterARestart() throws Exception {
      Path performer = Files.createDirectories(fixture.archive.resolve("a+b %2B #1"));
      Files.writeString(performer.resolve("1.bvh"), "first");
      Files.writeString(performer.resolve("2.bvh"), "second");
      byte[] first = SampleMessages.take("listed", "a+b %2B #1/1.bvh", "a+b %2B #1/deleted.glb");
      byte[] second = SampleMessages.take("listed", "a+b %2B #1/2.bvh");
      fixture.write(TOPICS.takes(), "listed", List.of(first, first, new byte[] {'?'}, second));
      try (Gateway restarted = fixture.gateway()) {
        GatewayClient later = new GatewayClient(restarted.url());
        JsonNode takes = later.get("/takes?performer=listed").json();
        assertThat(takes).hasSize(2).allMatch(take -> take.get("links").size() == 1);
        Response file = later.get(takes.at("/0/links/0").asText());
        assertThat(file.body()).isEqualTo("second");
        assertThat(file.header("Content-Disposition")).matches("attachment;.*'2.bvh");
        assertThat(later.get(takes.at("/1/links/0").asText()).body()).isEqualTo("first");
        assertThat(later.get("/takes?limit=1").json()).hasSize(1);
        assertThat(later.get("/takes?limit=-1").status()).isEqualTo(400);
      }
    }

    @Test
    void manyTakesAreListedWholeOrInPages() throws Exception {
      List<String> files = IntStream.range(0, 9000).mapToObj(i -> "many/" + i + ".bvh").toList();
      List<byte[]> records = new ArrayList<>(List.of(SampleMessages.take("many", "many/7.glb")));
      files.forEach(file -> records.add(SampleMessages.take("many", file)));
      fixture.write(TOPICS.takes(), "many", records);
      List<String> newestFirst = new ArrayList<>(files);
      Collections.reverse(newestFirst);
      await(
          () -> client.get("/takes?performer=many&limit=1").body(),
          body -> body.contains("/8999."));
      assertThat(
              client.get("/takes?performer=many").json().findValues("files").stream()
                  .map(list -> list.get(0).asText())
                  .toList())
          .isEqualTo(newestFirst);

      List<String> paged = new ArrayList<>();
      int pages = 0;
      for (String route = "/takes?performer=many&limit=4500"; !route.isEmpty(); pages++) {
        Response page = client.get(route);
        page.json().forEach(take -> paged.add(take.at("/files/0").asText()));
        route = page.header("Link").replaceFirst("<(.*)>; rel=\"next\"", "$1");
        fixture.write(
            TOPICS.takes(),
            "many",
            List.of(SampleMessages.take("many", "many/new" + pages + ".bvh")));
      }
      assertThat(pages).isEqualTo(2);
      assertThat(paged).isEqualTo(newestFirst);
      assertThat(client.get("/takes?limit=0").body()).isEqualTo("[]\n");
      assertThat(client.get("/takes?before=soon").status()).isEqualTo(400);
    }

    @Test
    void nothingElseIsServed() throws Exception {
      Path outside = Files.writeString(folder.resolve("outside.txt"), "private");
      Files.writeString(fixture.archive.resolve("notes.txt"), "private");
      Files.createSymbolicLink(fixture.archive.resolve("link.bvh"), outside);
      byte[] take = SampleMessages.take("odd", "../outside.txt", "link.bvh", outside.toString());
      fixture.write(TOPICS.takes(), "odd", List.of(take));
      JsonNode takes = await(() -> client.get("/takes?performer=odd").json(), t -> t.size() > 0);
      assertThat(takes.at("/0/links")).isEmpty();
      for (String path :
          List.of(
              "/files/notes.txt",
              "/files/link.bvh",
              "/files/../outside.txt",
              "/files/..%2Foutside.txt",
              "/files/%zz",
              "/files/" + outside,
              "/page/../log4j2.properties",
              "/page/..%2FPage.class")) {
        assertThat(client.statusOf("GET " + path + " HTTP/1.0")).as(path).isIn(400, 404);
      }
    }
  }

  @Nested
  class Monitoring {
    @Test
    void theJobIsUpOnceItsHeartbeatComes() throws Exception {
      Response before =
          await(() -> client.get("/health"), up -> up.json().get("broker").asBoolean());
      assertThat(before.status()).isEqualTo(503);
      assertThat(before.json().get("job").asBoolean()).isFalse();
      fixture.write(
          TOPICS.status(), "", List.of("{\"job\":\"bonestream\",\"time_ms\":1}".getBytes(UTF_8)));
      assertThat(await(() -> client.get("/health"), up -> up.status() == 200).body())
          .isEqualTo("{\"broker\":true,\"job\":true}\n");
    }

    @Test
    void camerasThatWriteStraightToKafkaAreMeasuredToo() throws Exception {
      List<byte[]> frames = new ArrayList<>();
      for (int i = 0; i < 20; i++) {
        frames.add(frame("filmed", "left", i * 40_000L, 1).getBytes(UTF_8));
        frames.add(frame("filmed", "right", i * 20_000L, 1).getBytes(UTF_8));
      }
      frames.add("{\"performer\":\"filmed\",\"camera\":\"right\",\"end\":true}".getBytes(UTF_8));
      fixture.write(TOPICS.landmarks(), "filmed", frames);
      Map<String, JsonNode> cameras = new HashMap<>();
      await(
          () -> {
            client.get("/cameras").json().forEach(c -> cameras.put(c.get("camera").asText(), c));
            return cameras.get("right");
          },
          right -> right != null && right.get("state").asText().equals("ended"));
      assertThat(cameras.get("left").get("fps").asDouble()).isEqualTo(25);
      assertThat(cameras.get("left").get("state").asText()).isNotEqualTo("ended");
      assertThat(cameras.get("right").get("fps").asDouble()).isEqualTo(50);
    }
  }

  @Nested
  class Access {
    private static final String UPGRADE =
        "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
            + "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==";

    @Test
    void aForeignHostIsRefused() throws Exception {
      String get = "GET /takes HTTP/1.1";
      assertThat(client.statusOf("GET /takes HTTP/1.0")).isEqualTo(200);
      assertThat(client.statusOf(get, "Host: localhost:1")).isEqualTo(200);
      assertThat(client.statusOf(get, "Host: Stage.example")).isEqualTo(200);
      assertThat(client.statusOf(get, "Host: other.example")).isEqualTo(403);
      assertThat(client.statusOf(get, "Host: 127.0.0.1.other.example")).isEqualTo(403);
      assertThat(client.statusOf("GET /live HTTP/1.1", "Host: other.example", UPGRADE))
          .isEqualTo(403);
    }

    @Test
    void aForeignOriginIsRefused() throws Exception {
      for (String origin : List.of("http://other.example", "null", "http://127.0.0.1:1")) {
        assertThat(client.post("/frames", frame("foreign", 0), "Origin", origin).status())
            .isEqualTo(403);
        assertThat(
                client.statusOf(
                    "GET /live HTTP/1.1", "Host: localhost", "Origin: " + origin, UPGRADE))
            .isEqualTo(403);
      }
      assertThat(fixture.framesOf("foreign")).isEmpty();
      assertThat(client.get("/takes", "Origin", gateway.url()).status()).isEqualTo(200);
      Response preflight =
          client.call(
              "OPTIONS", "/frames", BodyPublishers.noBody(), "Origin", "http://localhost:5173");
      assertThat(preflight.status()).isEqualTo(204);
      assertThat(preflight.header("Access-Control-Allow-Origin"))
          .isEqualTo("http://localhost:5173");
    }

    @Test
    void aTokenGuardsAllButThePagesOwnFiles() throws Exception {
      try (Gateway guarded = fixture.gateway(GatewayFixture.settings("open-sesame", 1000, ""))) {
        GatewayClient caller = new GatewayClient(guarded.url());
        for (String path :
            List.of(
                "/",
                "/takes",
                "/health",
                "/cameras",
                "/rejects",
                "/files/a",
                "/recordings",
                "/detector",
                "/detector/holistic.js")) {
          assertThat(caller.get(path).status()).as(path).isEqualTo(401);
          assertThat(caller.get(path + "?token=open").status()).as(path).isEqualTo(401);
        }
        assertThat(caller.post("/frames", frame("stranger", 0)).status()).isEqualTo(401);
        assertThat(caller.post("/recordings", "").status()).isEqualTo(401);
        assertThat(caller.statusOf("GET /page/../takes HTTP/1.0")).isIn(400, 401, 404);
        assertThat(caller.statusOf("GET /live HTTP/1.1", "Host: localhost", UPGRADE))
            .isEqualTo(401);
        assertThat(caller.get("/page/three/three.js").status()).isEqualTo(200);
        assertThat(caller.get("/takes?token=open-sesame").status()).isEqualTo(200);
        assertThat(caller.get("/takes", "Authorization", "Bearer open-sesame").status())
            .isEqualTo(200);
        new LiveSocketClient(guarded, "?token=open-sesame").close();
      }
    }

    @Test
    void requestsPastTheRateAreToldToWait() throws Exception {
      try (Gateway strict = fixture.gateway(GatewayFixture.settings("", 1, ""))) {
        GatewayClient caller = new GatewayClient(strict.url());
        assertThat(caller.get("/takes").status()).isEqualTo(200);
        Response refused = await(() -> caller.get("/takes"), response -> response.status() != 200);
        assertThat(refused.status()).isEqualTo(429);
        assertThat(refused.header("Retry-After")).isEqualTo("1");
      }
    }

    @Test
    void aPortInUseIsExplained() {
      GatewaySettings same = GatewayFixture.settingsOnPort(URI.create(gateway.url()).getPort());
      assertThatThrownBy(() -> fixture.gateway(same))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("--http-port");
    }
  }

  /** The body is larger than the sockets' buffers, so the client is still sending when refused. */
  @Test
  void aClientThatSendsItsWholeBodyFirstStillGetsTheCause() throws Exception {
    assertThat(client.responseAfterSending("/recordings?fps=fast", 24)).contains("fps must be");
    assertThat(client.responseAfterSending("/recordings", 24)).contains("max_body_mib");
    assertThat(client.responseAfterSending("/frames", 24)).contains("max_body_mib");
    assertThat(client.responseAfterSending("/frames", 24, "Origin: null"))
        .contains("allowed_origins");
    assertThat(client.responseAfterSending("/nowhere", 24)).startsWith("HTTP/1.1 404");
  }

  @Test
  void aWrongPathOrMethodGetsAnErrorInJson() throws Exception {
    assertThat(List.of(client.get("/poses"), client.get("/frames")))
        .allMatch(response -> response.json().has("error"))
        .map(Response::status)
        .containsExactly(404, 405);
  }

  @Test
  void posesOnTheTopicGoOutAsVmc() throws Exception {
    try (VmcReceiver avatar = new VmcReceiver()) {
      Gateway sending = fixture.gateway(GatewayFixture.settings("", 1, avatar.address()));
      try (sending) {
        fixture.write(TOPICS.poses(), "vtuber", List.of(SampleMessages.pose("vtuber", 0)));
        avatar.receive();
        assertThat(avatar.position("LeftHand").x).isBetween(-0.71, -0.70);
      }
    }
  }
}

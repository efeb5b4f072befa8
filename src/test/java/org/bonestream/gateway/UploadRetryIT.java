package org.bonestream.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bonestream.gateway.GatewayFixture.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Partitioner;
import org.apache.kafka.common.Cluster;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.bonestream.capture.Frame;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.gateway.topics.LocalArchiveFiles;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.Topics;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Uploads that fail half way and are sent again to another gateway, with a real broker and job. */
class UploadRetryIT {
  /** For each performer, what happens when so many of their messages are in Kafka. */
  private static final Map<String, Cut> CUTS = new ConcurrentHashMap<>();

  @TempDir static Path folder;
  private static EmbeddedBroker broker;
  private static JavaProcess job;
  private static GatewayClient second;
  private static String bootstrap;

  private record Cut(AtomicInteger remaining, Executable fault) {}

  /** The producer calls this before each record, which gives a test an exact point for a fault. */
  public static final class FaultPoint implements Partitioner {
    @Override
    public int partition(
        String topic,
        Object key,
        byte[] keyBytes,
        Object value,
        byte[] valueBytes,
        Cluster cluster) {
      Cut cut = CUTS.get(new String(keyBytes, UTF_8));
      if (cut != null && cut.remaining.getAndDecrement() == 0) {
        try {
          cut.fault.execute();
        } catch (KafkaException e) {
          throw e;
        } catch (Throwable e) {
          throw new AssertionError(e);
        }
      }
      return 0;
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }

  @BeforeAll
  static void start() throws Exception {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      bootstrap = "127.0.0.1:" + free.getLocalPort();
    }
    startBroker();
    job =
        JavaProcess.serve(
            folder,
            "--bootstrap",
            bootstrap,
            "--format=bvh",
            "--parallelism=1",
            "--set=kafka.partitions=1",
            "--set=takes.silence_s=10");
    second = new GatewayClient(job.url());
  }

  private static void startBroker() throws IOException {
    broker =
        EmbeddedBroker.start(
            folder.resolve("kafka"), Integer.parseInt(bootstrap.split(":", -1)[1]));
  }

  @AfterAll
  static void stop() throws Exception {
    job.close();
    broker.close();
  }

  private static Gateway faultyGateway() {
    Map<String, String> kafka =
        Map.of(
            "bootstrap.servers",
            bootstrap,
            "partitioner.class",
            FaultPoint.class.getName(),
            "request.timeout.ms",
            "4000",
            "delivery.timeout.ms",
            "5000");
    GatewaySettings settings =
        new GatewaySettings("127.0.0.1", 0, "", 16, 0, 1000, List.of(), List.of(), "", "");
    return Gateway.start(
        settings,
        kafka,
        Topics.DEFAULTS,
        new LocalArchiveFiles(folder),
        GatewayFixture.video(""),
        GatewayFixture.JUMP_US,
        null);
  }

  private static List<String> messages(List<Frame> frames) {
    return frames.stream().map(frame -> new String(FrameWriter.write(frame), UTF_8)).toList();
  }

  private static Map<String, String> file(List<Frame> frames) {
    return Map.of("a.jsonl", String.join("\n", messages(frames)));
  }

  private static List<String> inKafka(String performer) {
    return GatewayFixture.read(bootstrap, Topics.DEFAULTS.landmarks()).stream()
        .filter(record -> record.key().equals(performer))
        .map(ConsumerRecord::value)
        .toList();
  }

  private static void failAfter(Gateway gateway, List<Frame> frames, int count, Executable fault)
      throws Exception {
    String performer = frames.get(0).performer();
    CUTS.put(
        performer,
        new Cut(
            new AtomicInteger(count),
            () -> {
              await(() -> inKafka(performer), sent -> sent.size() == count);
              fault.execute();
            }));
    assertThat(new GatewayClient(gateway.url()).upload("", file(frames)).status()).isEqualTo(503);
  }

  private static void timeOut() {
    throw new TimeoutException("the test's fault");
  }

  private static void sendAgain(List<Frame> frames) throws Exception {
    GatewayClient.Response reply =
        await(() -> second.upload("", file(frames)), response -> response.status() != 503);
    assertThat(reply.json().get("performers"))
        .as(reply.body())
        .map(JsonNode::asText)
        .containsExactly(frames.get(0).performer());
  }

  private static JsonNode takes(String performer) throws Exception {
    return second.get("/takes?performer=" + performer).json();
  }

  /**
   * Takes of one performer are announced in order, so a later one shows that all before it are
   * there.
   */
  private static void assertTakes(String performer, Integer... frames) throws Exception {
    List<Frame> last = new ArrayList<>(SampleFrames.take(performer, "", "last", 900_000_000, 4));
    last.add(Frame.end(performer, ""));
    second.post("/frames", String.join("\n", messages(last)));
    JsonNode takes =
        await(() -> takes(performer), listed -> listed.findValuesAsText("take").contains("last"));
    List<Integer> expected = new ArrayList<>(List.of(frames));
    expected.add(4);
    assertThat(takes.findValues("used"))
        .as(performer)
        .map(JsonNode::asInt)
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(FolderContents.contents(folder.resolve("out/" + performer)))
        .hasSize(expected.size());
  }

  @Test
  void aRetryGivesOneWholeTakeUnderTheSameName() throws Exception {
    List<Frame> late = SampleFrames.take("late", 0, 90);
    List<Frame> cameras =
        SampleFrames.interleaved(
            List.of(
                SampleFrames.take("cameras", "a", "", 0, 60),
                SampleFrames.take("cameras", "b", "", 0, 60)));
    List<Frame> named = new ArrayList<>(SampleFrames.take("named", "", "one", 0, 50));
    named.addAll(SampleFrames.take("named", "", "two", 0, 90));
    List<Frame> ended = new ArrayList<>(SampleFrames.take("ended", 0, 50));
    ended.add(Frame.end("ended", ""));
    ended.addAll(SampleFrames.take("ended", 60_000_000, 90));
    List<Frame> longer = SampleFrames.take("longer", 0, 450);
    try (Gateway first = faultyGateway()) {
      failAfter(first, late, 40, UploadRetryIT::timeOut);
      failAfter(first, cameras, 51, UploadRetryIT::timeOut);
      failAfter(first, named, 110, UploadRetryIT::timeOut);
      failAfter(first, ended, 110, UploadRetryIT::timeOut);
      failAfter(first, longer, 400, UploadRetryIT::timeOut);
    }
    for (List<Frame> frames : List.of(cameras, named, ended, longer)) {
      sendAgain(frames);
    }
    await(() -> takes("late"), cut -> cut.size() == 1);
    sendAgain(late);

    assertTakes("cameras", 120);
    assertTakes("named", 50, 90);
    assertTakes("ended", 50, 90);
    assertTakes("longer", 450);
    assertTakes("late", 90);
  }

  @Test
  void aBrokerThatGoesAwayLeavesOnlyTheStartOfTheTake() throws Exception {
    List<Frame> frames = SampleFrames.take("outage", 0, 600);
    try (Gateway first = faultyGateway()) {
      failAfter(first, frames, 100, () -> broker.close());
      startBroker();
      assertThat(inKafka("outage")).isEqualTo(messages(frames.subList(0, 100)));
    }
    // Another recording of that name must not be mixed into the cut take.
    Map<String, String> other = file(SampleFrames.take("outage", 5, 20));
    assertThat(
            await(() -> second.upload("", other), reply -> reply.status() != 503)
                .json()
                .at("/performers/0")
                .asText())
        .isEqualTo("outage-2");
    sendAgain(frames);
    assertTakes("outage", 600);
  }

  @Test
  void replayTellsOfAWrongUnitAndTheJobRejectsEachFrameOnce() throws Exception {
    List<Frame> frames =
        SampleFrames.take("ms", 0, 40).stream()
            .map(frame -> new Frame("ms", "", "", frame.timestampUs() / 1000, frame.data()))
            .toList();
    Path file = SampleFrames.write(folder.resolve("ms.jsonl"), frames);
    try (JavaProcess replay =
        JavaProcess.finish(folder, "replay", file, "--bootstrap", bootstrap)) {
      assertThat(replay.exitStatus()).isEqualTo(ExitStatus.NOTHING_DONE);
      assertThat(replay.errors()).containsOnlyOnce("timestamp_us").contains("milliseconds");
    }
    assertTakes("ms");
    assertThat(GatewayFixture.read(bootstrap, Topics.DEFAULTS.rejects()))
        .filteredOn(reject -> reject.value().contains("milliseconds"))
        .hasSize(40);
  }
}

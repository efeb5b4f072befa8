package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.Waiting;

/**
 * Three performers' takes, sent in parts between faults, and what an undisturbed run makes of them.
 */
final class FaultScenario {
  static final List<String> PERFORMERS = List.of("p1", "p2", "p3");

  /** Long enough for staged chunks, and for a kill to land while its files are written. */
  private static final List<Integer> LENGTHS = List.of(3000, 700, 200);

  static final List<Frame> FRAMES =
      SampleFrames.interleaved(
          List.of(
              SampleFrames.take("p1", 0, LENGTHS.get(0)),
              SampleFrames.take("p2", 1_790_000_000_000_000L, LENGTHS.get(1)),
              SampleFrames.take("p3", "", "named", 5_000_000, LENGTHS.get(2))));

  private static Map<String, String> undisturbed;

  private final Random random;
  private int sent;

  FaultScenario(long seed) {
    random = new Random(seed);
  }

  /** Sends a part of seeded length, such that five of them leave every take open. */
  void sendSome(KafkaClients kafka) throws Exception {
    int end = sent + 300 + random.nextInt(400);
    kafka.send(FRAMES.subList(sent, end));
    sent = end;
  }

  /** Lets the job work for a seeded moment, so that a fault lands anywhere between checkpoints. */
  void pause() throws InterruptedException {
    Thread.sleep(500 + random.nextInt(1500));
  }

  void sendRest(KafkaClients kafka) throws Exception {
    kafka.send(
        Stream.concat(
                FRAMES.stream().skip(sent), PERFORMERS.stream().map(name -> Frame.end(name, "")))
            .toList());
    sent = FRAMES.size();
  }

  /** What {@code convert} writes for all the frames. */
  static synchronized Map<String, String> undisturbed(Path folder) throws Exception {
    if (undisturbed == null) {
      undisturbed = converted(folder, FRAMES);
      assertThat(undisturbed).hasSize(3 * PERFORMERS.size());
    }
    return undisturbed;
  }

  static Map<String, String> converted(Path folder, List<Frame> frames, Object... flags)
      throws Exception {
    Path place = Files.createTempDirectory(folder, "converted");
    List<Object> arguments =
        new ArrayList<>(
            List.of("convert", SampleFrames.write(place.resolve("frames.jsonl"), frames)));
    arguments.addAll(List.of(flags));
    try (JavaProcess convert = JavaProcess.finish(place, arguments.toArray())) {
      assertThat(convert.exitStatus()).as(convert.errors()).isZero();
    }
    return FolderContents.contents(place.resolve("out"));
  }

  /** Every take is there once, with the undisturbed bytes, and nothing else is. */
  static void assertArchived(KafkaClients kafka, Path folder) throws Exception {
    List<String> takes = kafka.read("takes", PERFORMERS.size());
    Waiting.until("nothing is staged", () -> !Files.exists(folder.resolve("out/.staging")));
    assertThat(FolderContents.contents(folder.resolve("out")))
        .as("%s", takes)
        .isEqualTo(undisturbed(folder));
    assertThat(kafka.read("rejects", 0)).isEmpty();
  }

  /** Each performer's timestamps, in the order of the messages. */
  static Map<String, List<Long>> times(List<String> messages) throws IOException {
    ObjectMapper json = new ObjectMapper();
    Map<String, List<Long>> times = new TreeMap<>();
    for (String message : messages) {
      JsonNode pose = json.readTree(message);
      times
          .computeIfAbsent(pose.get("performer").asText(), unused -> new ArrayList<>())
          .add(pose.get("timestamp_us").asLong());
    }
    return times;
  }

  /** Each performer's timestamps, in order. */
  static Map<String, List<Long>> sortedTimes(List<Frame> frames) {
    Map<String, List<Long>> times = new TreeMap<>();
    frames.forEach(
        frame ->
            times
                .computeIfAbsent(frame.performer(), unused -> new ArrayList<>())
                .add(frame.timestampUs()));
    times.values().forEach(list -> list.sort(null));
    return times;
  }
}

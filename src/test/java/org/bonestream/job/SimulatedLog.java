package org.bonestream.job;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.bonestream.capture.Frame;
import org.bonestream.job.event.InputEvent.FrameRead;
import org.bonestream.take.Digest;
import org.bonestream.take.LogPosition;
import org.bonestream.take.ReceivedFrame;
import org.bonestream.take.TakeNames;
import org.bonestream.testing.SampleFrames;

/** A seeded topic of landmarks, and the takes and rejects that are in it by construction. */
final class SimulatedLog {
  static final int PARTITIONS = 2;

  /** A take as it was performed. */
  record Performance(String performer, String identity, int frames, int poses) {}

  private enum Cut {
    END_MESSAGE,
    RESTART,
    JUMP,
    SILENCE,
    NEW_NAME
  }

  final List<List<FrameRead>> partitions = List.of(new ArrayList<>(), new ArrayList<>());
  final List<Performance> performances = new ArrayList<>();

  /** The sources of the frames with wild timestamps. */
  final Set<String> wildFrames = new HashSet<>();

  private final Random random;
  private final boolean resends;
  private int messages;
  private long appendMs;

  /** With {@code resends}, some takes break off and are then sent again whole. */
  SimulatedLog(Random random, boolean resends) {
    this.random = random;
    this.resends = resends;
    for (int performer = random.nextInt(3); performer >= 0; performer--) {
      perform("p" + performer, random.nextInt(PARTITIONS));
    }
    partitions.forEach(
        records -> records.sort(Comparator.comparingLong(record -> record.position().appendMs())));
  }

  long endMs() {
    return partitions.stream()
        .flatMap(List::stream)
        .mapToLong(record -> record.position().appendMs())
        .max()
        .orElseThrow();
  }

  private void perform(String performer, int partition) {
    List<String> cameras =
        List.of(List.of(""), List.of("a"), List.of("a", "b")).get(random.nextInt(3));
    String name = random.nextBoolean() ? "" : "scene";
    long startUs = random.nextLong(5_000_000);
    appendMs = random.nextInt(2000);
    boolean afterEnd = true;
    for (int takes = 1 + random.nextInt(3); takes > 0; takes--) {
      int length = 24 + random.nextInt(24);
      List<Frame> frames = frames(performer, cameras, name, startUs, length);
      Digest identity = new Digest();
      frames.forEach(identity::add);
      performances.add(
          new Performance(
              performer,
              identity.add(performer).add(TakeNames.of(name, frames.get(0))).hex(16),
              frames.size(),
              length));
      if (resends && afterEnd && name.isEmpty() && random.nextInt(3) == 0) {
        frames
            .subList(0, 4 + random.nextInt(frames.size() - 5))
            .forEach(frame -> append(partition, frame));
        appendMs += 31_000;
      }
      send(partition, frames);
      Cut cut = Cut.values()[random.nextInt(Cut.values().length)];
      afterEnd = cut == Cut.END_MESSAGE;
      switch (cut) {
        case END_MESSAGE -> append(partition, Frame.end(performer, ""));
        case SILENCE -> appendMs += 30_500 + random.nextInt(5000);
        case NEW_NAME -> name = "scene " + performances.size();
        default -> {}
      }
      startUs +=
          switch (cut) {
            case RESTART ->
                random.nextBoolean() ? 0 : random.nextLong(-200_000, SampleFrames.us(length - 16));
            case JUMP -> 100_000_000;
            default -> SampleFrames.us(length);
          };
    }
  }

  /**
   * Only world landmarks, since finding the cameras from their images would take most of the time.
   */
  private List<Frame> frames(
      String performer, List<String> cameras, String name, long startUs, int length) {
    List<Frame> frames = new ArrayList<>();
    for (int i = 0; i < length; i++) {
      Frame.Landmarks boxer = (Frame.Landmarks) SampleFrames.boxer(i + 13 * performances.size());
      for (String camera : cameras) {
        frames.add(
            new Frame(
                performer,
                camera,
                name,
                startUs + SampleFrames.us(i),
                new Frame.Landmarks(boxer.layout(), boxer.world(), Frame.ABSENT, 0, 0)));
      }
    }
    return frames;
  }

  private void send(int partition, List<Frame> frames) {
    List<Frame> shuffled = SampleFrames.shuffled(frames, 1 + random.nextInt(4), random.nextLong());
    for (int i = 0; i < shuffled.size(); i++) {
      Frame frame = shuffled.get(i);
      append(partition, frame);
      if (random.nextInt(20) == 0) {
        append(partition, shuffled.get(Math.max(0, i - random.nextInt(5))));
      }
      if (i == shuffled.size() / 2 && random.nextInt(4) == 0) {
        wildFrames.add(
            append(
                partition,
                new Frame(
                    frame.performer(),
                    frame.camera(),
                    frame.take(),
                    random.nextLong(1L << 50, 1L << 60),
                    frame.data())));
      }
    }
  }

  private String append(int partition, Frame frame) {
    appendMs += random.nextInt(40);
    String source = "landmarks/" + partition + "@" + messages++;
    partitions
        .get(partition)
        .add(
            new FrameRead(
                frame.performer(),
                ReceivedFrame.of(frame, source, new byte[] {'{', '}'}),
                new LogPosition("landmarks/" + partition, 0, appendMs)));
    return source;
  }
}

package org.bonestream.job.event;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.bonestream.capture.Frame;
import org.bonestream.capture.FramePart;
import org.bonestream.job.OperatorHarness;
import org.bonestream.job.archive.EndedTake;
import org.bonestream.job.event.InputEvent.FrameRead;
import org.bonestream.job.event.InputEvent.GapNotice;
import org.bonestream.job.event.InputEvent.RecordingEnded;
import org.bonestream.job.event.OutputEvent.PerformerFinished;
import org.bonestream.job.event.OutputEvent.PoseSolved;
import org.bonestream.job.event.OutputEvent.TakeEnded;
import org.bonestream.job.event.OutputEvent.TakePublished;
import org.bonestream.job.event.OutputEvent.TaskProblem;
import org.bonestream.job.event.PassedOnEvent.ReadProgress;
import org.bonestream.job.event.PassedOnEvent.Rejected;
import org.bonestream.job.event.SourceEvent.CaughtUp;
import org.bonestream.job.event.SourceEvent.GapFound;
import org.bonestream.job.event.SourceEvent.KafkaMessage;
import org.bonestream.message.Reject;
import org.bonestream.take.LogPosition;
import org.bonestream.take.ReceivedFrame;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EventSerializerTest {
  private static Stream<Class<?>> leaves(Class<?> type) {
    return type.isSealed()
        ? Stream.of(type.getPermittedSubclasses()).flatMap(EventSerializerTest::leaves)
        : Stream.of(type);
  }

  @Test
  void everyClassOfEventCrossesTheNetworkUnchanged(@TempDir Path folder) throws Exception {
    String key = "half a pair \ud83d";
    Frame frame =
        SampleFrames.take("p", 0, 1)
            .get(0)
            .withParts(
                List.of(
                    new FramePart(FramePart.Region.FACE, Frame.ABSENT, new float[] {1, 2, 3, 4})));
    List<Event> events;
    try (OperatorHarness job = new OperatorHarness(folder)) {
      EndedTake take = job.take(SampleFrames.take("p", 0, 3));
      events =
          List.of(
              new KafkaMessage(key, "t/0@1", new LogPosition("t/0", 2, 3), new byte[] {1}),
              new KafkaMessage("", "t/0@2", LogPosition.NONE, null),
              new CaughtUp(5),
              new FrameRead(
                  key,
                  ReceivedFrame.of(frame, "file", new byte[] {2}),
                  new LogPosition("t/0", 2, 3)),
              new GapFound("p", "s", "c", true),
              new GapNotice(key, new GapFound("p", "s", "c", false)),
              new TaskProblem("full"),
              new RecordingEnded(key, true),
              new Rejected(key, Reject.of("a", "b", new byte[] {-1})),
              new ReadProgress(
                  key, new ReadReport(true, "f", false, 3, 1, List.of("n"), List.of("w"))),
              new PoseSolved(key, new byte[] {3}),
              new TakeEnded(take),
              new TakePublished(key, job.archive.publish(take, false).orElseThrow()),
              new PerformerFinished(key));
    }
    assertThat(events)
        .<Class<?>>extracting(Event::getClass)
        .containsAll(leaves(Event.class).toList());
    EventSerializer<Event> serializer = new EventSerializer<>(Event.class);
    for (Event event : events) {
      DataOutputSerializer out = new DataOutputSerializer(16);
      serializer.serialize(event, out);
      assertThat(serializer.deserialize(new DataInputDeserializer(out.getCopyOfBuffer())))
          .usingRecursiveComparison()
          .isEqualTo(event);
    }
  }
}

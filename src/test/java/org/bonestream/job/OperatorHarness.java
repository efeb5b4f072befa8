package org.bonestream.job;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.bonestream.capture.Frame;
import org.bonestream.export.Exporter;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.archive.EndedTake;
import org.bonestream.job.archive.Locations;
import org.bonestream.job.archive.Staging;
import org.bonestream.job.event.InputEvent;
import org.bonestream.job.event.InputEvent.FrameRead;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.TakeEnded;
import org.bonestream.settings.Settings;
import org.bonestream.take.LogPosition;
import org.bonestream.take.ReceivedFrame;

/** The keyed operator in Flink's own test harness, with an archive in a folder. */
public final class OperatorHarness implements AutoCloseable {
  /** Does at once what is due now, and never what is due later. */
  private static final class InlineThread implements BackgroundThread {
    @Override
    public void schedule(long delayMs, Runnable work) {
      if (delayMs == 0) {
        work.run();
      }
    }

    @Override
    public void close(long timeoutMs) {}
  }

  public final Archive archive;
  final KeyedOneInputStreamOperatorTestHarness<String, InputEvent, OutputEvent> operator;
  private long wallMs = 1;

  OperatorHarness(Path folder, Settings settings, OperatorSubtaskState restored) throws Exception {
    var location = Locations.of(folder.toString());
    Exporter exporter = Exporter.create(settings.export());
    archive =
        new Archive(
            location,
            new Staging(location, "test"),
            settings.solveConfig(),
            exporter,
            true,
            Map.of());
    OperatorConfig config =
        new OperatorConfig(settings.takes(), archive.solveConfig(), exporter, true, archive);
    operator =
        new KeyedOneInputStreamOperatorTestHarness<>(
            new TakeOperator(
                config, FrameStager.CHUNK_FRAMES, (name, lowPriority) -> new InlineThread()),
            InputEvent::key,
            Types.STRING);
    operator.setup(OutputEvent.TYPE.createSerializer(new SerializerConfigImpl()));
    if (restored != null) {
      operator.initializeState(restored);
    }
    operator.open();
  }

  public OperatorHarness(Path folder) throws Exception {
    this(folder, Settings.DEFAULTS, null);
  }

  void send(List<Frame> frames) throws Exception {
    send(frames, LogPosition.NONE);
  }

  void send(List<Frame> frames, LogPosition position) throws Exception {
    for (Frame frame : frames) {
      operator.processElement(
          new FrameRead(frame.performer(), ReceivedFrame.of(frame, "test"), position), 0);
    }
  }

  /** Sends a whole take, and returns it as it goes to the committer. */
  public EndedTake take(List<Frame> frames) throws Exception {
    send(frames);
    send(List.of(Frame.end(frames.get(0).performer(), "")));
    List<TakeEnded> ended = output(TakeEnded.class);
    return ended.get(ended.size() - 1).take();
  }

  /** Time passes, with a watermark at each step. */
  void pass(long milliseconds, long stepMs) throws Exception {
    for (long until = wallMs + milliseconds; wallMs < until; ) {
      wallMs += stepMs;
      operator.processWatermark(wallMs);
    }
  }

  <T extends OutputEvent> List<T> output(Class<T> type) {
    return operator.extractOutputValues().stream()
        .filter(type::isInstance)
        .map(type::cast)
        .toList();
  }

  @Override
  public void close() throws Exception {
    operator.close();
  }
}

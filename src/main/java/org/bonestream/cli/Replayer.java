package org.bonestream.cli;

import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.cli.console.Terminal;
import org.bonestream.common.BadInputException;
import org.bonestream.input.CheckedTimestamps;
import org.bonestream.input.Recording;
import org.bonestream.input.RecordingSink;
import org.bonestream.job.convert.RecordingFrames;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.Reject;
import org.bonestream.settings.Settings;
import org.bonestream.solve.SolveConfig;
import org.jspecify.annotations.Nullable;

/** Sends recordings to the {@code landmarks} topic, one after another. */
final class Replayer implements AutoCloseable {
  private final Settings settings;
  private final SolveConfig solveConfig;
  private final double speed;
  private final PrintWriter err;
  private final Producer<byte[], byte[]> producer;
  private volatile @Nullable Exception failure;
  private long rejects;

  Replayer(Settings settings, double speed, PrintWriter err) {
    this.settings = settings;
    this.speed = speed;
    this.err = err;
    solveConfig = settings.solveConfig();
    Map<String, Object> properties = new HashMap<>(settings.kafka().producerProperties());
    producer =
        new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
  }

  long rejects() {
    return rejects;
  }

  /**
   * Sends a recording, and returns the number of its frames once Kafka has them.
   *
   * @param alone whether no other sender has cameras of the same take. Its end then ends the take
   *     at once, and otherwise only the recording's own cameras.
   */
  long send(Recording recording, boolean alone) {
    ProducerSink sending = new ProducerSink(recording.name(), alone);
    try {
      // Frames in the wrong unit are sent too, so that the job puts them on the topic of rejects.
      CheckedTimestamps.read(
          recording.name(),
          sink -> RecordingFrames.read(recording, settings.input(), solveConfig, sink),
          settings.takes().jumpUs(),
          sending,
          sending::send);
    } catch (BadInputException e) {
      rejects++;
      err.println(Terminal.printable("rejected: " + e.getMessage()));
    }
    sending.ends.forEach(this::produce);
    producer.flush();
    checkDelivery();
    return sending.frames;
  }

  private void produce(Frame frame) {
    checkDelivery();
    byte[] key = frame.performer().getBytes(StandardCharsets.UTF_8);
    var unused =
        producer.send(
            new ProducerRecord<>(
                settings.kafka().topics().landmarks(), key, FrameWriter.write(frame)),
            (place, problem) -> {
              if (problem != null) {
                failure = problem;
              }
            });
  }

  private void checkDelivery() {
    Exception problem = failure;
    if (problem != null) {
      throw new KafkaException("Kafka did not take the frames", problem);
    }
  }

  @Override
  public void close() {
    producer.close();
  }

  private final class ProducerSink implements RecordingSink {
    final Set<Frame> ends = new LinkedHashSet<>();
    final Pacer pacer = new Pacer(speed, settings.takes().jumpUs());
    final Findings shown = new Findings();
    final String name;
    final boolean alone;
    long frames;
    String lastReject = "";

    ProducerSink(String name, boolean alone) {
      this.name = name;
      this.alone = alone;
    }

    @Override
    public void frame(Frame frame) {
      pacer.await(frame);
      frames += frame.isEnd() ? 0 : 1;
      send(frame);
    }

    void send(Frame frame) {
      produce(frame);
      if (frame.isEnd()) {
        ends.removeIf(
            end ->
                end.performer().equals(frame.performer())
                    && (frame.camera().isEmpty() || frame.camera().equals(end.camera())));
      } else {
        ends.add(Frame.end(frame.performer(), alone ? "" : frame.camera()));
      }
    }

    @Override
    public void reject(Reject reject) {
      rejects++;
      String line = "rejected: " + reject.source() + ": " + reject.cause();
      if (!line.equals(lastReject)) {
        err.println(Terminal.printable(line));
      }
      lastReject = line;
    }

    @Override
    public void note(String note) {
      if (shown.note(note)) {
        err.println(Terminal.printable(name + ": " + note));
      }
    }

    @Override
    public void warn(String warning) {
      if (shown.warn(warning)) {
        err.println(Terminal.printable("warning: " + name + ": " + warning));
      }
    }
  }
}

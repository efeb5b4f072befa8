package org.bonestream.gateway.http;

import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.gateway.HttpError;
import org.bonestream.gateway.topics.BodySplitter;
import org.bonestream.gateway.topics.FrameProducer;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Inputs;
import org.bonestream.input.Recording;
import org.bonestream.input.RecordingSink;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.Reject;

/** Sends the recordings of one request to the job, each as a whole take. */
final class Upload implements RecordingSink {
  private static final String SOURCE_PREFIX = "/recordings:";

  private final UploadFolder folder;
  private final FrameProducer.PendingSends sends;
  private final Set<String> capturing;

  /** From each performer's name in the files to the name that the frames are sent under. */
  private final Map<String, String> performers = new LinkedHashMap<>();

  private final Set<String> openTakes = new LinkedHashSet<>();
  private final List<RejectedInput> rejects = new ArrayList<>();
  private final Findings findings = new Findings();
  private int frames;

  /** The JSON response to an upload. {@code accepted} counts frames, but not end messages. */
  record UploadReceipt(
      int accepted, List<String> performers, List<RejectedInput> rejects, List<String> notes) {}

  record RejectedInput(String source, String cause) {}

  /** {@code capturing} names the performers who have a live take, which must not be disturbed. */
  Upload(UploadFolder folder, FrameProducer.PendingSends sends, Set<String> capturing) {
    this.folder = folder;
    this.sends = sends;
    this.capturing = capturing;
  }

  /** Returns once Kafka has the frames, or throws a {@link HttpError}. */
  UploadReceipt send(InputSettings settings) throws IOException {
    List<Recording> recordings = Inputs.find(folder.inputs(), settings, this::note);
    if (recordings.isEmpty()) {
      throw new HttpError(
          HttpStatus.BAD_REQUEST,
          ("no file is a recording. " + String.join(" ", findings.notes())).strip());
    }
    for (Recording recording : recordings) {
      try {
        if (recording.anonymous() && recording.multiCamera()) {
          throw new BadInputException(
              "people must first be matched across these cameras: use bonestream convert");
        }
        recording.read(settings, this);
      } catch (BadInputException e) {
        reject(Reject.of(recording.name(), String.valueOf(e.getMessage()), new byte[0]));
      } finally {
        List.copyOf(openTakes).forEach(performer -> frame(Frame.end(performer, "")));
      }
    }
    Replies.await(sends.finish());
    return new UploadReceipt(frames, List.copyOf(performers.values()), rejects, findings.notes());
  }

  @Override
  public void frame(Frame frame) {
    if (!frame.isEnd()) {
      openTakes.add(frame.performer());
      frames++;
    } else if (!openTakes.contains(frame.performer())) {
      return;
    } else if (frame.camera().isEmpty()) {
      openTakes.remove(frame.performer());
    }
    String performer = performers.computeIfAbsent(frame.performer(), this::unusedName);
    sends.frame(performer, FrameWriter.write(frame.withPerformer(performer)));
  }

  @Override
  public void reject(Reject reject) {
    if (rejects.size() == BodySplitter.MAX_REJECTS) {
      throw new HttpError(
          HttpStatus.BAD_REQUEST,
          "stopped after %d frames, as over %d parts are bad; %s: %s"
              .formatted(frames, rejects.size(), rejects.get(0).source, rejects.get(0).cause));
    }
    RejectedInput rejected =
        new RejectedInput(
            folder.withoutFolder(reject.source()), folder.withoutFolder(reject.cause()));
    rejects.add(rejected);
    sends.reject(
        Reject.of(SOURCE_PREFIX + rejected.source, rejected.cause, reject.originalBytes()));
  }

  @Override
  public void note(String note) {
    findings.note(folder.withoutFolder(note));
  }

  @Override
  public void warn(String warning) {
    note("warning: " + warning);
  }

  /**
   * Returns a name that has no live take. The file's frames would otherwise mix into that take and
   * end it.
   */
  private String unusedName(String performer) {
    String name = performer;
    for (int number = 2; capturing.contains(name); number++) {
      name = performer + "-" + number;
    }
    if (!name.equals(performer)) {
      note("%s is being captured, so this recording goes under %s".formatted(performer, name));
    }
    return name;
  }
}

package org.bonestream.gateway.http;

import io.javalin.http.HttpStatus;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.gateway.HttpError;
import org.bonestream.gateway.http.UploadContents.HashedRecording;
import org.bonestream.gateway.topics.BodySplitter;
import org.bonestream.gateway.topics.CameraMonitor;
import org.bonestream.gateway.topics.FrameProducer;
import org.bonestream.gateway.topics.UploadTag;
import org.bonestream.input.CheckedTimestamps;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Recording;
import org.bonestream.input.RecordingSink;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.Reject;

/**
 * Sends the recordings of one request to the job, each as a whole take.
 *
 * <p>If sending fails, Kafka has only the start of a take, and no end message. When the upload is
 * repeated, the job drops those frames as duplicates, or replaces the take that it has made of
 * them.
 */
final class Upload implements RecordingSink {
  private static final String SOURCE_PREFIX = "/recordings:";

  private final UploadFolder folder;
  private final FrameProducer.PendingSends sends;
  private final UploadNames names;
  private final Findings findings = new Findings();

  /** From each performer's name in the files to the name that the frames are sent under. */
  private final Map<String, String> performers = new LinkedHashMap<>();

  private final Map<String, TakeCounter> takeCounters = new HashMap<>();
  private final Set<String> openTakes = new LinkedHashSet<>();
  private final List<RejectedInput> rejects = new ArrayList<>();
  private int frames;

  /** Of the recording that is being read. */
  private String hash = "";

  /** The JSON response to an upload. {@code accepted} counts frames, but not end messages. */
  record UploadReceipt(
      int accepted, List<String> performers, List<RejectedInput> rejects, List<String> notes) {}

  record RejectedInput(String source, String cause) {}

  private Upload(UploadFolder folder, FrameProducer.PendingSends sends, UploadNames names) {
    this.folder = folder;
    this.sends = sends;
    this.names = names;
  }

  /**
   * Returns once Kafka has the frames, or throws a {@link HttpError}.
   *
   * @param detected what was read beforehand from the recordings that are videos
   */
  static UploadReceipt send(
      UploadContents contents,
      Map<Recording, SpooledRecording> detected,
      FrameProducer producer,
      CameraMonitor cameras)
      throws InterruptedException {
    UploadNames names =
        UploadNames.await(
            contents.recordings().stream().map(HashedRecording::hash).toList(), cameras);
    return producer.upload(
        sends ->
            new Upload(contents.folder(), sends, names)
                .sendAll(contents, detected, producer.jumpUs()));
  }

  private static void readLandmarks(
      Recording recording, InputSettings settings, RecordingSink sink) {
    if (recording.anonymous() && recording.multiCamera()) {
      throw new BadInputException(
          "people must first be matched across these cameras: use bonestream convert");
    }
    recording.read(settings, sink);
  }

  private void sendOne(String name, Consumer<RecordingSink> reader, long jumpUs) {
    try {
      CheckedTimestamps.read(name, reader, jumpUs, this, frame -> {});
    } catch (BadInputException e) {
      reject(Reject.of(name, String.valueOf(e.getMessage()), new byte[0]));
    }
    endTakes();
  }

  private void endTakes() {
    List.copyOf(openTakes).forEach(performer -> frame(Frame.end(performer, "")));
  }

  private UploadReceipt sendAll(
      UploadContents contents, Map<Recording, SpooledRecording> detected, long jumpUs) {
    contents.notes().forEach(findings::note);
    // A take that was cut short comes first, or another of its performer's would end it as it is.
    List<HashedRecording> recordings = new ArrayList<>(contents.recordings());
    recordings.sort(Comparator.comparing(each -> !names.isResent(each.hash())));
    for (HashedRecording each : recordings) {
      hash = each.hash();
      takeCounters.clear();
      Recording recording = each.recording();
      SpooledRecording spooled = detected.get(recording);
      sendOne(
          recording.name(),
          spooled != null
              ? spooled::replay
              : sink -> readLandmarks(recording, contents.settings(), sink),
          jumpUs);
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
    int take = takeCounters.computeIfAbsent(performer, unused -> new TakeCounter()).numberOf(frame);
    if (take >= names.wholeTakes(performer, hash)) {
      sends.frame(
          performer, FrameWriter.write(frame.withPerformer(performer)), new UploadTag(hash, take));
    }
  }

  @Override
  public void reject(Reject reject) {
    if (rejects.size() == BodySplitter.MAX_REJECTS) {
      endTakes();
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

  private String unusedName(String performer) {
    String name = names.of(performer, hash);
    if (!name.equals(performer)) {
      note("%s is being captured, so this recording goes under %s".formatted(performer, name));
    }
    return name;
  }
}

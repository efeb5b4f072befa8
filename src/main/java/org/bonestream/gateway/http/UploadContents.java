package org.bonestream.gateway.http;

import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.bonestream.capture.Findings;
import org.bonestream.common.Sha256;
import org.bonestream.gateway.HttpError;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Inputs;
import org.bonestream.input.Recording;
import org.bonestream.video.Footage;

/**
 * The recordings in an upload's files.
 *
 * @param notes about the files that are no recordings
 */
record UploadContents(
    UploadFolder folder,
    InputSettings settings,
    List<HashedRecording> recordings,
    List<String> notes) {
  /** The hash is the same when the recording is sent again. */
  record HashedRecording(Recording recording, String hash) {}

  /** Throws a {@link HttpError} if there is none. */
  static UploadContents find(UploadFolder folder, InputSettings settings) throws IOException {
    Findings findings = new Findings();
    List<HashedRecording> recordings = new ArrayList<>();
    for (Recording recording :
        Inputs.find(folder.inputs(), settings, note -> findings.note(folder.withoutFolder(note)))) {
      recordings.add(new HashedRecording(recording, UploadNames.hash(recording, settings)));
    }
    if (recordings.isEmpty()) {
      throw new HttpError(
          HttpStatus.BAD_REQUEST,
          ("no file is a recording. " + String.join(" ", findings.notes())).strip());
    }
    return new UploadContents(folder, settings, recordings, findings.notes());
  }

  List<Footage> footage() {
    return recordings.stream().flatMap(each -> each.recording.footage().values().stream()).toList();
  }

  /** The same files under the same names, with the same settings, have the same id. */
  String id() {
    MessageDigest digest = Sha256.newDigest();
    for (HashedRecording each : recordings) {
      String files = folder.withoutFolder(each.recording.files().toString());
      digest.update((each.hash + files).getBytes(StandardCharsets.UTF_8));
    }
    return HexFormat.of().formatHex(digest.digest(), 0, 8);
  }
}

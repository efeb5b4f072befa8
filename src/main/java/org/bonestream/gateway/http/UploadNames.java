package org.bonestream.gateway.http;

import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.bonestream.common.Sha256;
import org.bonestream.gateway.HttpError;
import org.bonestream.gateway.topics.CameraMonitor;
import org.bonestream.gateway.topics.CameraMonitor.OpenCamera;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Recording;

/**
 * Chooses the names that an upload's performers are sent under. Frames would mix into an open take
 * of their name and end it, which is right only if that take is an earlier try of the same
 * recording.
 */
final class UploadNames {
  /** An earlier try that has sent nothing for so long has stopped. */
  private static final double MIN_SILENCE_S = 2;

  private static final int MAX_WAIT_S = 60;

  private final Set<String> ownHashes;
  private final List<OpenCamera> open;

  private UploadNames(Collection<String> ownHashes, List<OpenCamera> open) {
    this.ownHashes = Set.copyOf(ownHashes);
    this.open = open;
  }

  /**
   * Waits while another gateway still sends an earlier try, whose end message would cut this one.
   */
  static UploadNames await(Collection<String> hashes, CameraMonitor cameras)
      throws InterruptedException {
    for (int waitedS = 0; waitedS < MAX_WAIT_S; waitedS++) {
      List<OpenCamera> open = cameras.openCameras();
      if (open.stream()
          .noneMatch(
              camera ->
                  hashes.contains(camera.upload().hash()) && camera.silentS() < MIN_SILENCE_S)) {
        return new UploadNames(hashes, open);
      }
      TimeUnit.SECONDS.sleep(1);
    }
    throw new HttpError(HttpStatus.SERVICE_UNAVAILABLE, "the same recording is still being sent");
  }

  /** A hash of the recording's bytes, and of the settings that change its frames. */
  static String hash(Recording recording, InputSettings settings) throws IOException {
    MessageDigest digest = Sha256.newDigest();
    digest.update((settings.fps() + " " + settings.layout()).getBytes(StandardCharsets.UTF_8));
    if (!recording.footage().isEmpty()) {
      digest.update(settings.detector().name().getBytes(StandardCharsets.UTF_8));
    }
    for (Path file : recording.files()) {
      if (Files.isRegularFile(file)) {
        Files.copy(file, new DigestOutputStream(OutputStream.nullOutputStream(), digest));
      }
    }
    return HexFormat.of().formatHex(digest.digest(), 0, 8);
  }

  /**
   * Returns the name of an earlier try, or else the first of NAME, NAME-2 and so on that is free.
   */
  String of(String performer, String hash) {
    Pattern numbered = Pattern.compile(Pattern.quote(performer) + "(-\\d+)?");
    List<String> earlier =
        open.stream()
            .filter(camera -> camera.upload().hash().equals(hash))
            .map(OpenCamera::performer)
            .filter(name -> numbered.matcher(name).matches() && isFree(name))
            .sorted()
            .toList();
    if (!earlier.isEmpty()) {
      return earlier.get(0);
    }
    String name = performer;
    for (int number = 2; !isFree(name); number++) {
      name = performer + "-" + number;
    }
    return name;
  }

  /** Whether an earlier try of the recording has left a take open. */
  boolean isResent(String hash) {
    return open.stream().anyMatch(camera -> camera.upload().hash().equals(hash));
  }

  /** How many of the recording's takes an earlier try has sent whole under this name. */
  int wholeTakes(String name, String hash) {
    return open.stream()
        .filter(camera -> camera.performer().equals(name) && camera.upload().hash().equals(hash))
        .mapToInt(camera -> camera.upload().take())
        .min()
        .orElse(0);
  }

  private boolean isFree(String name) {
    return open.stream()
        .allMatch(
            camera ->
                !camera.performer().equals(name) || ownHashes.contains(camera.upload().hash()));
  }
}

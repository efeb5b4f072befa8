package org.bonestream.gateway.http;

import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.bonestream.common.BadInputException;
import org.bonestream.detect.ModelStore;
import org.bonestream.gateway.HttpError;
import org.bonestream.gateway.VideoInput;
import org.slf4j.LoggerFactory;

/**
 * Serves Google's browser build of the detector to the page's camera. The first request loads it.
 */
public final class DetectorFiles {
  private static final Map<String, String> CONTENT_TYPES =
      Map.of("js", "text/javascript", "wasm", "application/wasm");

  private final VideoInput input;

  /** The files take 33 to 58 MB, which the heap gets back when it runs short. */
  private SoftReference<Map<String, byte[]>> loaded = new SoftReference<>(null);

  public DetectorFiles(VideoInput input) {
    this.input = input;
  }

  /** Answers once the files are there, with the name of the landmark model. */
  void describe(Context request) {
    var unused = files();
    Replies.json(
        request, HttpStatus.OK, Map.of("model", input.detector().name().toLowerCase(Locale.ROOT)));
  }

  void serve(Context request, String name) {
    byte[] file = files().get(name);
    if (file == null) {
      throw new HttpError(HttpStatus.NOT_FOUND, "the detector has no such file");
    }
    request.contentType(
        CONTENT_TYPES.getOrDefault(
            name.substring(name.lastIndexOf('.') + 1), "application/octet-stream"));
    // Javalin answers 304 to a browser that has this tag.
    request.header("ETag", "\"" + Integer.toHexString(Arrays.hashCode(file)) + "\"");
    request.header("Cache-Control", "private, no-cache").result(file);
  }

  private synchronized Map<String, byte[]> files() {
    Map<String, byte[]> files = loaded.get();
    if (files == null) {
      try {
        files =
            ModelStore.ofUser()
                .loadBrowserBuild(
                    input.detector(),
                    input.models(),
                    LoggerFactory.getLogger(DetectorFiles.class)::info);
      } catch (BadInputException e) {
        throw new HttpError(HttpStatus.SERVICE_UNAVAILABLE, String.valueOf(e.getMessage()));
      }
      loaded = new SoftReference<>(files);
    }
    return files;
  }
}

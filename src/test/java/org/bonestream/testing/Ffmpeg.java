package org.bonestream.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.bytedeco.ffmpeg.ffmpeg;
import org.bytedeco.javacpp.Loader;

/**
 * FFmpeg's command-line program, which comes with its libraries. It makes test videos, and shows
 * them as a player would.
 */
public final class Ffmpeg {
  private Ffmpeg() {}

  /** Arguments that are text are split at spaces. Returns the last, which is the output. */
  public static Path run(Object... arguments) throws IOException, InterruptedException {
    Path program = Path.of(Loader.load(ffmpeg.class));
    Stream<Object> words =
        Stream.of(arguments)
            .flatMap(
                each ->
                    each instanceof String text
                        ? Stream.of((Object[]) text.split(" ", -1))
                        : Stream.of(each));
    ExternalTools.run(
        Stream.concat(
                Stream.of(
                    "env",
                    "LD_LIBRARY_PATH=" + program.getParent(),
                    program,
                    "-nostdin",
                    "-y",
                    "-v",
                    "error"),
                words)
            .toArray());
    return (Path) arguments[arguments.length - 1];
  }
}

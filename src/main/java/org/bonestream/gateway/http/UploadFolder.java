package org.bonestream.gateway.http;

import io.javalin.http.HttpStatus;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.gateway.HttpError;

/** The files of a multipart request, under their own names in a temporary folder. */
final class UploadFolder implements AutoCloseable {
  private static final int MAX_DEPTH = 16;

  private final Path temporary = Files.createTempDirectory("bonestream-upload");

  /** Loose files that make one recording together take their performer's name from this folder. */
  private final Path root = Files.createDirectory(temporary.resolve("upload"));

  UploadFolder() throws IOException {}

  /** Opens a new file under the name that the client gave it. */
  FileChannel create(String name) throws IOException {
    Path file = resolve(name);
    Files.createDirectories(file.getParent());
    return FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
  }

  /** Makes an empty file that is no input, and is deleted with the others. */
  Path scratchFile() throws IOException {
    return Files.createTempFile(temporary, "scratch", "");
  }

  /** The files and folders at the top, as a user would have named them to {@code convert}. */
  List<Path> inputs() throws IOException {
    try (Stream<Path> top = Files.list(root)) {
      List<Path> inputs = top.sorted().toList();
      if (inputs.isEmpty()) {
        throw new HttpError(HttpStatus.BAD_REQUEST, "the request holds no file");
      }
      return inputs;
    }
  }

  /** Removes the temporary folder from a message, so that files have the client's names. */
  String withoutFolder(String text) {
    return text.replace(root + File.separator, "").replace(root.toString(), "the upload");
  }

  private Path resolve(String name) {
    List<String> segments =
        Stream.of(name.split("[/\\\\]", -1))
            .filter(segment -> !segment.matches("\\.{0,2}"))
            .toList();
    if (segments.isEmpty() || segments.size() > MAX_DEPTH) {
      throw new InvalidPathException(name, "no name, or too deep");
    }
    // Browsers and curl write a quote in a name as %22.
    String relative = String.join("/", segments).replace("%22", "\"");
    Path file;
    try {
      file = root.resolve(relative);
    } catch (InvalidPathException e) {
      // In the C locale, as in many containers, Java can only write names in ASCII.
      file = root.resolve(relative.replaceAll("[^\\w/. -]", "_"));
    }
    if (!file.normalize().startsWith(root)) {
      throw new InvalidPathException(name, "outside the folder");
    }
    return file;
  }

  @Override
  public void close() throws IOException {
    try (Stream<Path> tree = Files.walk(temporary)) {
      for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(path);
      }
    }
  }
}

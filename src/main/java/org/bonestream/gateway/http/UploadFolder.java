package org.bonestream.gateway.http;

import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.http.util.MultipartUtil;
import jakarta.servlet.MultipartConfigElement;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.Part;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.gateway.HttpError;

/** The files of a multipart request, under their own names in a temporary folder. */
public final class UploadFolder implements AutoCloseable {
  /** OpenPose writes a file for each frame: this is five minutes of them at 60 fps. */
  public static final int MAX_FILES = 18_000;

  private static final int MAX_DEPTH = 16;

  private final Path temporary = Files.createTempDirectory("bonestream-upload");

  /** Loose files that make one recording together take their performer's name from this folder. */
  private final Path root = Files.createDirectory(temporary.resolve("upload"));

  UploadFolder() throws IOException {}

  void fill(Context request, int maxBytes) throws IOException {
    if (!request.isMultipartFormData()) {
      throw new HttpError(
          HttpStatus.UNSUPPORTED_MEDIA_TYPE,
          "send the files as multipart/form-data, as curl -F file=@NAME does");
    }
    for (Part part : parts(request, maxBytes)) {
      String name = part.getSubmittedFileName();
      if (name != null && !name.isEmpty()) {
        try (InputStream content = part.getInputStream()) {
          Path file = resolve(name);
          Files.createDirectories(file.getParent());
          Files.copy(content, file);
        } catch (FileSystemException | InvalidPathException e) {
          throw new HttpError(
              HttpStatus.BAD_REQUEST, "\"" + name + "\" comes twice, or cannot be a file's name");
        }
      }
    }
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

  private Collection<Part> parts(Context request, int maxBytes) throws IOException {
    request
        .req()
        .setAttribute(
            MultipartUtil.MULTIPART_CONFIG_ATTRIBUTE,
            new MultipartConfigElement(temporary.toString(), -1, maxBytes, 0));
    try {
      return request.req().getParts();
    } catch (ServletException | IllegalStateException e) {
      String problem = Replies.rootMessage(e);
      if (problem.contains("length exceeded")) {
        throw HttpError.tooLarge(maxBytes);
      }
      throw new HttpError(HttpStatus.BAD_REQUEST, "the form cannot be read: " + problem);
    }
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

package org.bonestream.gateway.http;

import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import org.bonestream.gateway.HttpError;
import org.bonestream.video.VideoFormats;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.MultiPart;
import org.eclipse.jetty.io.Content;
import org.jspecify.annotations.Nullable;

/**
 * Writes the files of a multipart form to a folder as they arrive. Videos count towards a limit of
 * their own, which the servlet API's reader cannot do.
 */
final class FormReader extends MultiPart.AbstractPartsListener {
  /** OpenPose writes a file for each frame: this is five minutes of them at 60 fps. */
  private static final int MAX_FILES = 18_000;

  private static final int MAX_HEADER_BYTES = 8 << 10;
  private static final int BUFFER_BYTES = 64 << 10;

  private final UploadFolder folder;
  private final int maxBytes;
  private final long maxVideoBytes;

  /** The first bytes of the current file, which tell a video whatever its name. */
  private final ByteBuffer head = ByteBuffer.allocate(8);

  private long videoBytes;
  private @Nullable FileChannel file;

  /** The parser swallows what its listener throws, so it is kept here. */
  private @Nullable HttpError failure;

  FormReader(UploadFolder folder, int maxBytes, long maxVideoBytes) {
    this.folder = folder;
    this.maxBytes = maxBytes;
    this.maxVideoBytes = maxVideoBytes;
  }

  void read(Context request) throws IOException {
    if (!request.isMultipartFormData()) {
      throw new HttpError(
          HttpStatus.UNSUPPORTED_MEDIA_TYPE,
          "send the files as multipart/form-data, as curl -F file=@NAME does");
    }
    String boundary = MultiPart.extractBoundary(request.header("Content-Type"));
    if (boundary == null || boundary.isEmpty()) {
      throw unreadable("its Content-Type names no boundary");
    }
    MultiPart.Parser parser = new MultiPart.Parser(boundary, this);
    parser.setMaxParts(MAX_FILES);
    parser.setPartHeadersMaxLength(MAX_HEADER_BYTES);
    try {
      InputStream in = request.req().getInputStream();
      long total = 0;
      for (boolean last = false; !last; ) {
        byte[] bytes = next(in);
        last = bytes.length < BUFFER_BYTES;
        total += bytes.length;
        parser.parse(Content.Chunk.from(ByteBuffer.wrap(bytes), last));
        if (total - videoBytes > maxBytes) {
          throw HttpError.tooLarge(maxBytes);
        }
        if (videoBytes > maxVideoBytes) {
          throw HttpError.tooMuchVideo(maxVideoBytes);
        }
        if (failure != null) {
          throw failure;
        }
      }
    } finally {
      closeFile();
    }
  }

  private static byte[] next(InputStream in) {
    try {
      return in.readNBytes(BUFFER_BYTES);
    } catch (IOException e) {
      throw unreadable(Replies.rootMessage(e));
    }
  }

  @Override
  public void onPartHeaders() {
    String name = getFileName();
    head.clear();
    if (failure != null || name == null || name.isEmpty()) {
      return;
    }
    try {
      file = folder.create(name);
    } catch (FileSystemException | InvalidPathException e) {
      failure =
          new HttpError(
              HttpStatus.BAD_REQUEST, "\"" + name + "\" comes twice, or cannot be a file's name");
    } catch (IOException e) {
      failToStore(e);
    }
  }

  @Override
  public void onPartContent(Content.Chunk chunk) {
    if (file == null) {
      return;
    }
    ByteBuffer bytes = chunk.getByteBuffer().slice();
    head.put(bytes.slice(0, Math.min(head.remaining(), bytes.remaining())));
    if (!head.hasRemaining() && VideoFormats.isVideo(head.array())) {
      videoBytes += bytes.remaining();
    }
    try {
      while (bytes.hasRemaining()) {
        file.write(bytes);
      }
    } catch (IOException e) {
      failToStore(e);
    }
  }

  @Override
  public void onPart(String name, String fileName, HttpFields headers) {
    closeFile();
  }

  @Override
  public void onFailure(Throwable cause) {
    if (failure == null) {
      failure = unreadable(Replies.rootMessage(cause));
    }
  }

  private void closeFile() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      failToStore(e);
    }
    file = null;
  }

  private void failToStore(IOException cause) {
    failure =
        new HttpError(
            HttpStatus.INSUFFICIENT_STORAGE,
            "the gateway cannot store the upload: " + cause.getMessage());
  }

  private static HttpError unreadable(String problem) {
    return new HttpError(HttpStatus.BAD_REQUEST, "the form cannot be read: " + problem);
  }
}

package org.bonestream.input;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;
import org.bonestream.input.json.JsonFile;
import org.bonestream.input.messages.MessageFile;
import org.bonestream.input.npy.NpyHeader;
import org.bonestream.input.npy.NumpyFile;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.input.raw.LineReader;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.table.TableFile;
import org.bonestream.message.FrameParser;
import org.bonestream.video.PictureSequence;
import org.bonestream.video.VideoFormats;

/**
 * The format of a file, detected from its content. The extension decides only where the content is
 * ambiguous. A new file format is a constant here, with its test in {@link #of} and its reader in
 * {@link #read}.
 */
enum FileKind {
  /** JSON Lines of the product's own messages. */
  MESSAGES,
  JSON_LINES,
  JSON,
  TABLE,
  NPY,
  NPZ;

  /** Only files with these extensions, or with none, are opened when a folder is searched. */
  private static final Set<String> SEARCHED_EXTENSIONS =
      Set.of("json", "jsonl", "ndjson", "csv", "tsv", "txt", "dat", "npy", "npz", "");

  /** A file of JSON Lines holds messages if one of this many lines after its first is a message. */
  private static final int MAX_LINES_SEARCHED = 50;

  /**
   * Detects the format.
   *
   * @throws BadInputException if the file is empty, too large, or in no readable format
   */
  static FileKind of(Path file) throws IOException {
    if (Files.size(file) > InputFiles.MAX_BYTES) {
      throw new BadInputException(file + ": " + InputFiles.TOO_LARGE);
    }
    try (InputStream in = TextFiles.asciiCompatible(file)) {
      byte[] head = TextFiles.peek(in, 512);
      if (NpyHeader.hasMagic(head)) {
        return NPY;
      }
      if (TextFiles.startsWith(head, 'P', 'K', 3, 4)
          || TextFiles.startsWith(head, 'P', 'K', 5, 6)) {
        return NPZ;
      }
      if (head.length > 1 && head[0] == (byte) 0x80 && head[1] >= 2 && head[1] <= 5) {
        throw new BadInputException(file + ": " + NpyHeader.PICKLED);
      }
      if (InputFiles.extension(file).startsWith("np") && head.length > 0) {
        throw new BadInputException(file + ": it does not start as NumPy's files do");
      }
      boolean binary =
          IntStream.range(0, head.length).filter(i -> head[i] >= 0 && head[i] < '\t').count() > 2;
      if (binary && hasPictureName(file)) {
        throw new BadInputException(
            file + ": one picture holds no motion; name a folder of numbered pictures");
      }
      if (binary && head[0] != '{' && !InputFiles.extension(file).endsWith("jsonl")) {
        throw new BadInputException(
            file + ": it is neither text nor a NumPy array, nor an MP4, MOV, MKV or WebM video");
      }
      return ofText(file, new LineReader(in, FrameParser.MAX_BYTES, true));
    }
  }

  private static FileKind ofText(Path file, LineReader lines) throws IOException {
    if (!lines.advanceToText()) {
      throw new BadInputException(file + ": the file is empty");
    }
    if (MessageFile.isMessage(lines)) {
      return MESSAGES;
    }
    String first = lines.text().strip();
    boolean complete = !lines.isTooLong() && JsonFile.isCompleteValue(first);
    boolean linesExtension = Set.of("jsonl", "ndjson").contains(InputFiles.extension(file));
    boolean startsAsJson = first.matches("(?s)(\\{|\\[\\s*([-\\d\\[\\]{]|null|NaN|$)|/[/*]).*");
    if (!complete && !linesExtension && !startsAsJson) {
      return InputFiles.extension(file).equals("json") ? JSON : TABLE;
    }
    // The first line of a JSON document is not a complete value, but neither is a line of JSON
    // Lines that was cut off.
    boolean document =
        !complete && (lines.isTooLong() ? !linesExtension : !linesExtension || first.length() == 1);
    int linesRead = 0;
    while (!document && linesRead < MAX_LINES_SEARCHED && lines.advanceToText()) {
      linesRead++;
      if (MessageFile.isMessage(lines)) {
        return MESSAGES;
      }
    }
    return linesRead > 0 ? JSON_LINES : JSON;
  }

  /**
   * A file that is named as a video counts as one, so that the decoder can say what is wrong with
   * it.
   */
  static boolean isVideo(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      return hasVideoName(file) || VideoFormats.isVideo(in.readNBytes(8));
    }
  }

  static boolean hasVideoName(Path file) {
    return VideoFormats.EXTENSIONS.contains(InputFiles.extension(file));
  }

  static boolean hasPictureName(Path file) {
    return PictureSequence.hasPictureExtension(InputFiles.extension(file));
  }

  static boolean isSearched(Path file) {
    return hasVideoName(file) || SEARCHED_EXTENSIONS.contains(InputFiles.extension(file));
  }

  /** Parses a file of this format into the recording, which may be a probe. */
  void read(Path file, RawRecording recording) throws IOException {
    switch (this) {
      case MESSAGES, JSON_LINES -> JsonFile.readLines(file, recording);
      case JSON -> JsonFile.readDocument(file, recording);
      case TABLE -> TableFile.read(file, recording, recording::add);
      case NPY -> NumpyFile.readArray(file, recording, recording::add);
      case NPZ -> NumpyFile.readArchive(file, recording);
    }
  }
}

package org.bonestream.input;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;
import org.bonestream.input.json.JsonFile;
import org.bonestream.input.messages.MessageFile;
import org.bonestream.input.npy.NpyHeader;
import org.bonestream.input.npy.NumpyFile;
import org.bonestream.input.raw.LineReader;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.table.TableFile;
import org.bonestream.message.FrameParser;

/** What a file is, going by its first bytes and not by its name. */
public enum FileKind {
  /** JSON Lines of the product's own messages. */
  MESSAGES,
  JSON_LINES,
  JSON,
  TABLE,
  NPY,
  NPZ;

  public static final long MOST_BYTES = 16L << 30;
  public static final String TOO_LARGE = "over the limit of 16 GiB";

  /** Only files with these endings, or with none, are opened when a folder is searched. */
  private static final Set<String> SEARCHED =
      Set.of("json", "jsonl", "ndjson", "csv", "tsv", "txt", "dat", "npy", "npz", "");

  private static final int LINES_SEARCHED = 50;

  /** Throws where the file is empty, too large, or nothing that can be read. */
  static FileKind of(Path file) throws IOException {
    if (Files.size(file) > MOST_BYTES) {
      throw new BadInputException(file + ": " + TOO_LARGE);
    }
    try (InputStream in = TextFiles.asciiCompatible(file)) {
      byte[] head = TextFiles.peek(in, 512);
      if (NpyHeader.starts(head)) {
        return NPY;
      }
      if (TextFiles.startsWith(head, 'P', 'K', 3, 4)
          || TextFiles.startsWith(head, 'P', 'K', 5, 6)) {
        return NPZ;
      }
      if (head.length > 1 && head[0] == (byte) 0x80 && head[1] >= 2 && head[1] <= 5) {
        throw new BadInputException(file + ": " + NpyHeader.PICKLED);
      }
      if (extension(file).startsWith("np") && head.length > 0) {
        throw new BadInputException(file + ": it does not start as NumPy's files do");
      }
      boolean binary =
          IntStream.range(0, head.length).filter(i -> head[i] >= 0 && head[i] < '\t').count() > 2;
      if (binary && head[0] != '{' && !extension(file).endsWith("jsonl")) {
        throw new BadInputException(file + ": it is neither text nor a NumPy array");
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
    boolean whole = !lines.isTooLong() && JsonFile.isWhole(first);
    boolean named = Set.of("jsonl", "ndjson").contains(extension(file));
    boolean opens = first.matches("(?s)(\\{|\\[\\s*([-\\d\\[\\]{]|null|NaN|$)|/[/*]).*");
    if (!whole && !named && !opens) {
      return extension(file).equals("json") ? JSON : TABLE;
    }
    // The first line of a document is not whole, and neither is a line that was cut off.
    boolean document = !whole && (lines.isTooLong() ? !named : !named || first.length() == 1);
    int seen = 0;
    while (!document && seen < LINES_SEARCHED && lines.advanceToText()) {
      seen++;
      if (MessageFile.isMessage(lines)) {
        return MESSAGES;
      }
    }
    return seen > 0 ? JSON_LINES : JSON;
  }

  static boolean isSearched(Path file) {
    return SEARCHED.contains(extension(file));
  }

  /** In lower case, without the dot and without {@code .gz}. */
  public static String extension(Path file) {
    String name = name(file).toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    int dot = name.lastIndexOf('.');
    return dot <= 0 ? "" : name.substring(dot + 1);
  }

  public static String name(Path file) {
    return Objects.toString(file.getFileName(), "");
  }

  /** Reads a file of this kind that is a recording, or a probe of one. */
  void read(Path file, RawRecording dump) throws IOException {
    switch (this) {
      case MESSAGES, JSON_LINES -> JsonFile.readLines(file, dump);
      case JSON -> JsonFile.readDocument(file, dump);
      case TABLE -> TableFile.read(file, dump, dump::add);
      case NPY -> NumpyFile.readArray(file, dump, dump::add);
      case NPZ -> NumpyFile.readArchive(file, dump);
    }
  }
}

package org.bonestream.job.archive;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.core.fs.Path;
import org.bonestream.common.BadInputException;
import org.bonestream.export.OutputFormat;
import org.bonestream.message.Json;
import org.bonestream.take.Digest;
import org.jspecify.annotations.Nullable;

/**
 * One performer's takes in the archive: their files, and their manifests, which all performers keep
 * in one hidden folder.
 */
final class PerformerFolder {
  static final String MANIFESTS = ".takes";

  private static final int HASH_DIGITS = 10;

  final Storage storage;
  private final Path archive;
  private final String performer;
  private final String folder;

  PerformerFolder(Storage storage, Path archive, String performer) throws IOException {
    this.storage = storage;
    this.archive = archive;
    this.performer = performer;
    folder = folderName(storage, archive, performer);
  }

  /** A performer may be named like a file that is already there. */
  private static String folderName(Storage storage, Path archive, String performer)
      throws IOException {
    String folder = SafeNames.folder(performer);
    for (int end = folder.length(); end > 0; end = folder.lastIndexOf('/', end - 1)) {
      Path part = new Path(archive, folder.substring(0, end));
      if (storage.exists(part)) {
        return storage.isFolder(part) ? folder : SafeNames.escaped(performer);
      }
    }
    return folder;
  }

  /** A name that only the take with this identity can have. */
  static String uniqueName(String take, String identity) {
    return take + "-" + identity.substring(0, HASH_DIGITS);
  }

  /** Undoes {@link #uniqueName}, if the name looks like one that it gives. */
  static String withoutHash(String take) {
    return take.replaceFirst("-\\p{XDigit}{" + HASH_DIGITS + "}$", "");
  }

  /** Relative to the archive, as take records give it. */
  String fileName(String take, String suffix) {
    return folder + "/" + SafeNames.file(take) + suffix;
  }

  Path file(String take, String suffix) {
    return new Path(archive, fileName(take, suffix));
  }

  /** The formats in which there is a file of that name. */
  List<OutputFormat> formatsOf(String take) throws IOException {
    List<OutputFormat> found = new ArrayList<>();
    for (OutputFormat format : OutputFormat.ALL) {
      if (storage.exists(file(take, format.suffix()))) {
        found.add(format);
      }
    }
    return found;
  }

  /**
   * The name, and the unique names that takes of that name have been given. It lists the folder, so
   * it is for rare cases.
   */
  List<String> variantsOf(String take) throws IOException {
    Pattern variant =
        Pattern.compile("(" + Pattern.quote(take) + "-\\p{XDigit}{" + HASH_DIGITS + "})\\..*");
    return Stream.concat(
            Stream.of(take),
            storage.list(new Path(archive, folder)).stream()
                .map(variant::matcher)
                .filter(Matcher::matches)
                .map(found -> found.group(1)))
        .distinct()
        .toList();
  }

  /**
   * Its name ends in no format's suffix, since a search for {@code *.json*} also looks into hidden
   * folders.
   */
  Path manifestFile(String take) {
    return new Path(new Path(archive, MANIFESTS), new Digest().add(performer).add(take).hex(16));
  }

  /**
   * A manifest that is damaged, or whose files have all been taken away, is deleted, which frees
   * its name.
   */
  @Nullable TakeManifest manifest(String take) throws IOException {
    if (!storage.exists(manifestFile(take))) {
      return null;
    }
    TakeManifest manifest = readManifest(take);
    if (manifest != null && (manifest.solved() == null || !formatsOf(take).isEmpty())) {
      return manifest;
    }
    storage.delete(manifestFile(take));
    return null;
  }

  /** Null if it is missing or damaged. */
  @Nullable TakeManifest readManifest(String take) throws IOException {
    try (InputStream in = storage.open(manifestFile(take))) {
      TakeManifest manifest = Json.read(in.readAllBytes(), TakeManifest.class);
      return manifest.version() > 0 ? manifest : null;
    } catch (FileNotFoundException | BadInputException e) {
      return null;
    }
  }

  void syncFiles() throws IOException {
    storage.syncFolders(new Path(archive, folder), archive);
  }

  void syncManifests() throws IOException {
    storage.syncFolders(new Path(archive, MANIFESTS), archive);
  }
}

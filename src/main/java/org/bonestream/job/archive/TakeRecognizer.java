package org.bonestream.job.archive;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.StreamSupport;
import org.apache.flink.core.fs.Path;
import org.bonestream.capture.Frame;
import org.bonestream.export.OutputFormat;
import org.bonestream.take.TakeNames;
import org.jspecify.annotations.Nullable;

/**
 * Finds a take in the archive where its identity alone cannot: in files that have no manifest, in
 * several parts, or without its staged frames.
 */
final class TakeRecognizer {
  private static final int BLOCK_BYTES = 1 << 16;

  /**
   * A take that version 1 of the state began may have had a frame this much before the first that
   * it noted.
   */
  private static final long START_TOLERANCE_US = 1_000_000;

  private final PerformerFolder folder;
  private final Storage storage;

  /** What files without a manifest are to a take of their name. */
  enum Likeness {
    /** They have its bytes, or its length and a name that was made from its first frame. */
    SAME,
    /** They have its length, and move as it does. */
    SIMILAR,
    /** They have its length but another motion, or are in no format that can be compared. */
    UNKNOWN,
    /** They have another length. */
    DIFFERENT
  }

  /** Drafts the take in one format. */
  interface Drafter {
    Path draft(OutputFormat format) throws IOException;
  }

  TakeRecognizer(PerformerFolder folder) {
    this.folder = folder;
    storage = folder.storage;
  }

  /**
   * The first release wrote no manifests, and a user may have copied files without theirs.
   *
   * @param namedByContent whether the name holds a hash of a first frame that no other take would
   *     have
   */
  Likeness compare(String take, boolean namedByContent, List<OutputFormat> present, Drafter drafter)
      throws IOException {
    Likeness likeness = Likeness.UNKNOWN;
    for (OutputFormat format : present) {
      Path file = folder.file(take, format.suffix());
      if (storage.isFolder(file)) {
        return Likeness.DIFFERENT;
      }
      Path draft = drafter.draft(format);
      if (haveSameBytes(draft, file)) {
        return Likeness.SAME;
      }
      if (MotionSamples.SUFFIXES.contains(format.suffix()) && likeness != Likeness.SIMILAR) {
        MotionSamples own = MotionSamples.read(storage, draft, format.suffix()).orElseThrow();
        MotionSamples old = MotionSamples.read(storage, file, format.suffix()).orElse(null);
        if (old == null
            || !(old.lastsAsLongAs(own.durationS()) || own.lastsAsLongAs(old.durationS()))) {
          likeness = Likeness.DIFFERENT;
        } else if (namedByContent) {
          return Likeness.SAME;
        } else {
          likeness = old.isSameMotionAs(own) ? Likeness.SIMILAR : Likeness.UNKNOWN;
        }
      }
    }
    return likeness;
  }

  private boolean haveSameBytes(Path first, Path second) throws IOException {
    try (InputStream one = storage.open(first);
        InputStream other = storage.open(second)) {
      for (byte[] block = one.readNBytes(BLOCK_BYTES);
          block.length > 0;
          block = one.readNBytes(BLOCK_BYTES)) {
        if (!Arrays.equals(block, other.readNBytes(block.length))) {
          return false;
        }
      }
      return other.read() < 0;
    }
  }

  /**
   * The archived takes that hold these frames from the first on, one after another. There are
   * several if a live job cut them at a silence that the log does not show, which happens when the
   * broker restarted during it.
   *
   * @param givenName as the frames' messages give it; may be empty
   */
  List<TakeManifest> leadingParts(Iterable<Frame> frames, String givenName) throws IOException {
    List<TakeManifest> parts = new ArrayList<>();
    long skipped = 0;
    for (TakeManifest part = partAt(frames, 0, givenName);
        part != null;
        part = part.cutShort() ? partAt(frames, skipped, givenName) : null) {
      parts.add(part);
      skipped += part.frames();
    }
    return parts;
  }

  private @Nullable TakeManifest partAt(Iterable<Frame> frames, long skipped, String givenName)
      throws IOException {
    Iterator<Frame> rest = after(frames, skipped);
    if (!rest.hasNext()) {
      return null;
    }
    Frame first = rest.next();
    String name = TakeNames.of(givenName, first);
    for (String variant : folder.variantsOf(name)) {
      TakeManifest part = folder.manifest(variant);
      if (part != null
          && part.startUs() == first.timestampUs()
          && part.identity()
              .equals(
                  TakeFrames.identity(
                      after(frames, skipped), part.frames(), first.performer(), name))) {
        return part;
      }
    }
    return null;
  }

  private static Iterator<Frame> after(Iterable<Frame> frames, long skipped) {
    return StreamSupport.stream(frames.spliterator(), false).skip(skipped).iterator();
  }

  /**
   * Whether a take whose staged frames are gone is in the archive. That is the usual reason for
   * their being gone: an older savepoint was restored. It goes by the take's name, its span of time
   * and its last frame.
   */
  boolean holdsBySpan(EndedTake take) throws IOException {
    List<Chunk.Entry> tail = Chunk.fromBytes(take.tail).entries();
    Frame last = tail.isEmpty() ? null : tail.get(tail.size() - 1).frame();
    boolean spanKnown = take.earliestUs <= take.latestUs;
    for (String name : folder.variantsOf(take.expectedName())) {
      TakeManifest manifest = folder.readManifest(name);
      if (manifest == null) {
        if (lastsAsLong(
            name, spanKnown ? (double) (take.latestUs - take.earliestUs) / 1e6 : Double.NaN)) {
          return true;
        }
      } else if (manifest
          .withReplaced()
          .anyMatch(
              each ->
                  (manifest.solved() != null || !each.equals(manifest))
                      && hasSpanOf(each, take, last))) {
        return true;
      }
    }
    return false;
  }

  private static boolean hasSpanOf(TakeManifest manifest, EndedTake take, @Nullable Frame last) {
    boolean sameSpan =
        take.earliestUs > take.latestUs
            || (manifest.endUs() == take.latestUs
                && Math.abs(manifest.startUs() - take.earliestUs) <= START_TOLERANCE_US);
    return sameSpan
        && (last == null
            || last.timestampUs() < manifest.endUs()
            || manifest.lastFrames().contains(TakeManifest.hash(last)));
  }

  /** Where either length is unknown, it is enough that files of that name exist. */
  private boolean lastsAsLong(String take, double seconds) throws IOException {
    List<OutputFormat> present = folder.formatsOf(take);
    for (OutputFormat format : present) {
      if (!Double.isNaN(seconds) && MotionSamples.SUFFIXES.contains(format.suffix())) {
        return MotionSamples.read(storage, folder.file(take, format.suffix()), format.suffix())
            .filter(motion -> motion.lastsAsLongAs(seconds))
            .isPresent();
      }
    }
    return !present.isEmpty();
  }
}

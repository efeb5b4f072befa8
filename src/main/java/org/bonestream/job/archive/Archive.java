package org.bonestream.job.archive;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.core.fs.Path;
import org.bonestream.common.BadInputException;
import org.bonestream.export.Exporter;
import org.bonestream.message.TakeRecord;
import org.bonestream.solve.SolveConfig;
import org.bonestream.video.Footage;

/**
 * Solves ended takes and writes their files. A take is known by its frames, so it is there once
 * however often it is published, by whatever build and with whatever settings.
 *
 * @param durable whether the input may be gone afterwards. Files are then synced to disk, and the
 *     frames of a take that cannot be solved are kept.
 * @param known the names that an earlier conversion gave, by {@link Published#identity}. The first
 *     release recorded them only in its report.
 * @param footage what the takes were detected in
 */
public record Archive(
    Path folder,
    Staging staging,
    SolveConfig solveConfig,
    Exporter exporter,
    boolean durable,
    Map<String, String> known,
    FootageLookup footage)
    implements Serializable {
  static final String UNSOLVED_SUFFIX = ".frames.jsonl";

  /** Finds a take's footage. */
  public interface FootageLookup extends Serializable {
    /** By camera, for the key that the take's frames had. Empty if they came as landmarks. */
    Map<String, Footage> of(String key);
  }

  private enum NoFootage implements FootageLookup {
    INSTANCE;

    @Override
    public Map<String, Footage> of(String key) {
      return Map.of();
    }
  }

  /** For takes that all come as landmarks. */
  public Archive(
      Path folder,
      Staging staging,
      SolveConfig solveConfig,
      Exporter exporter,
      boolean durable,
      Map<String, String> known) {
    this(folder, staging, solveConfig, exporter, durable, known, NoFootage.INSTANCE);
  }

  /** A take's record, and a hash of its performer, name and frames. */
  public record Published(TakeRecord take, String identity) {}

  /**
   * Writes a take's files.
   *
   * @param skipLostChunks whether to go on without staged frames that are gone
   * @return empty if the take is in the archive, but no record can be made for it
   * @throws Staging.LostChunkException if staged frames are gone, and the take is not in the
   *     archive
   * @throws IOException if trying again later may help
   * @throws BadInputException if the take cannot be solved
   */
  public Optional<Published> publish(EndedTake ended, boolean skipLostChunks) throws IOException {
    try (TakeFrames frames = new TakeFrames()) {
      frames.merge(staging, ended, skipLostChunks);
      try (TakeCommit commit = commit(ended, frames)) {
        return run(commit);
      }
    } catch (Staging.LostChunkException e) {
      if (durable
          && new TakeRecognizer(new PerformerFolder(staging.storage(), folder, ended.key))
              .holdsBySpan(ended)) {
        return Optional.empty();
      }
      throw e;
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private Optional<Published> run(TakeCommit commit) throws IOException {
    try {
      return commit.run();
    } catch (UncheckedIOException e) {
      throw e;
    } catch (RuntimeException e) {
      String cause = e instanceof BadInputException ? String.valueOf(e.getMessage()) : e.toString();
      throw new BadInputException(
          cause + (durable ? "; its frames are in " + commit.saveFrames() : ""), e);
    }
  }

  /** Saves a take's frames without solving them, and returns the file's name. */
  public String setAside(EndedTake ended) throws IOException {
    try (TakeFrames frames = new TakeFrames()) {
      frames.merge(staging, ended, true);
      try (TakeCommit commit = commit(ended, frames)) {
        return commit.saveFrames();
      }
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private TakeCommit commit(EndedTake ended, TakeFrames frames) throws IOException {
    if (frames.frames.size() == 0) {
      throw new BadInputException("all its staged frames are gone");
    }
    return new TakeCommit(this, ended, frames);
  }
}

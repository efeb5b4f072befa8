package org.bonestream.job.archive;

import java.io.IOException;
import java.util.UUID;
import org.apache.flink.core.fs.Path;

/**
 * Drafts of one take's files, in its staging folder, from where they are moved into the archive
 * whole.
 */
final class TakeFiles implements AutoCloseable {
  private final Storage storage;
  private final Path drafts;
  private final boolean durable;

  /**
   * With {@code durable}, drafts are on disk, and not only in its cache, before they can be moved.
   */
  TakeFiles(Storage storage, Path stagingFolder, boolean durable) {
    this.storage = storage;
    this.durable = durable;
    drafts = new Path(stagingFolder, UUID.randomUUID().toString());
  }

  Path write(String suffix, Storage.Content content) throws IOException {
    storage.write(draft(suffix), durable, content);
    return draft(suffix);
  }

  /**
   * A draft's name ends in no format's suffix, since a search for {@code *.parquet} also looks into
   * hidden folders.
   */
  Path draft(String suffix) {
    return new Path(drafts, "draft" + suffix + ".part");
  }

  @Override
  public void close() throws IOException {
    storage.delete(drafts);
  }
}

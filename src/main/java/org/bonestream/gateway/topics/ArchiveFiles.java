package org.bonestream.gateway.topics;

import java.io.IOException;
import java.io.InputStream;
import java.util.OptionalLong;

/**
 * Reads the archive's files by their relative names. The names come from a topic that others can
 * write to, so none may lead out of the archive.
 */
public interface ArchiveFiles {
  /** Whether to offer the file in a listing, which asks this of every file. */
  boolean isOffered(String name);

  /** The size in bytes; empty if the archive has no such file. */
  OptionalLong size(String name) throws IOException;

  /** Only for a name that has a size. */
  InputStream open(String name) throws IOException;
}

package org.bonestream.cli.serve;

import java.io.IOException;
import java.io.InputStream;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.bonestream.gateway.topics.ArchiveFiles;
import org.bonestream.job.archive.ArchiveFolder;

/** An archive on one of Flink's other file systems, such as S3. */
record RemoteArchiveFiles(ArchiveFolder folder) implements ArchiveFiles {
  /** Flink reads a backslash as a slash, and what stands before a colon as a scheme. */
  private static final Pattern LEADS_OUT = Pattern.compile("(^|/)\\s*\\.{0,2}\\s*(/|$)|[\\\\:]");

  /** The store is not asked, since a listing would then make a request for each file. */
  @Override
  public boolean isOffered(String name) {
    return !LEADS_OUT.matcher(name).find();
  }

  @Override
  public OptionalLong size(String name) throws IOException {
    return isOffered(name) ? folder.size(name) : OptionalLong.empty();
  }

  @Override
  public InputStream open(String name) throws IOException {
    return folder.open(name);
  }
}

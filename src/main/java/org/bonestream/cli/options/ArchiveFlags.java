package org.bonestream.cli.options;

import picocli.CommandLine.Option;

/** Where takes are written. */
public final class ArchiveFlags extends SettingFlags {
  @Option(names = "--out", paramLabel = "DIR", description = "The archive folder (default: out).")
  void out(String value) {
    set("job.out", value);
  }
}

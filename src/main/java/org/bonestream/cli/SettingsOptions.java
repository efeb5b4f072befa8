package org.bonestream.cli;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.bonestream.cli.options.ExportFlags;
import org.bonestream.cli.options.ReadingFlags;
import org.bonestream.cli.options.SetFlags;
import org.bonestream.cli.options.SettingFlags;
import org.bonestream.cli.options.SolveFlags;
import org.bonestream.settings.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of the commands that read and solve recordings. */
public final class SettingsOptions {
  @Option(names = "--job", paramLabel = "FILE", description = "Take settings from a job file.")
  private @Nullable Path jobFile;

  @Mixin private SetFlags set = new SetFlags();
  @Mixin private ExportFlags export = new ExportFlags();
  @Mixin private SolveFlags solve = new SolveFlags();
  @Mixin private ReadingFlags reading = new ReadingFlags();

  /** For a command that also takes the job file as an argument. */
  void useJobFile(@Nullable Path file) {
    if (file != null) {
      jobFile = file;
    }
  }

  /** {@code --set} overrides the job file, and these flags and the command's own override both. */
  public Settings load(SettingFlags... own) {
    return SettingFlags.load(
        jobFile,
        Stream.concat(Stream.of(set, export, solve, reading), Stream.of(own))
            .toArray(SettingFlags[]::new));
  }
}

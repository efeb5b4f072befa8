package org.bonestream.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.cli.console.Terminal;
import org.bonestream.common.BadInputException;
import org.bonestream.input.CheckedTimestamps;
import org.bonestream.input.Inputs;
import org.bonestream.input.Recording;
import org.bonestream.settings.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Prints what {@code convert} would conclude about its input, and writes nothing. */
@Command(
    name = "inspect",
    description = "Shows how files would be read: layout, units, axes, rate and people.")
final class InspectCommand implements Callable<Integer> {
  @Parameters(arity = "1..*", paramLabel = "INPUT", description = "Files and folders.")
  private List<Path> inputs = List.of();

  @Mixin private SettingsOptions options = new SettingsOptions();

  @Spec private @Nullable CommandSpec spec;

  @Override
  public Integer call() {
    CommandLine line = Objects.requireNonNull(spec).commandLine();
    Consumer<String> out = text -> line.getOut().println(Terminal.printable(text));
    Consumer<String> err = text -> line.getErr().println(Terminal.printable(text));
    Settings settings = options.load();
    boolean anyRead = false;
    boolean anyRejected = false;
    for (Recording recording : Inputs.find(inputs, settings.input(), err)) {
      RecordingSummary summary = new RecordingSummary(settings.capture(), err);
      try {
        CheckedTimestamps.read(
            recording.name(),
            sink -> recording.read(settings.input(), sink),
            settings.takes().jumpUs(),
            summary,
            frame -> {});
        out.accept(recording.name());
        summary.lines().forEach(text -> out.accept("  " + text));
        anyRead |= summary.hasFrames() || !summary.hasRejects();
        anyRejected |= summary.hasRejects();
      } catch (BadInputException e) {
        err.accept("error: " + e.getMessage());
        anyRejected = true;
      }
    }
    return ExitStatus.of(anyRead, anyRejected);
  }
}

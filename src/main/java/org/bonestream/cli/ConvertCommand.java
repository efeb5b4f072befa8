package org.bonestream.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.bonestream.cli.console.ErrorMessages;
import org.bonestream.cli.console.Folders;
import org.bonestream.cli.console.Terminal;
import org.bonestream.cli.options.ArchiveFlags;
import org.bonestream.cli.options.ClusterFlags;
import org.bonestream.cli.report.ConversionMonitor;
import org.bonestream.cli.report.ConversionReport;
import org.bonestream.cli.report.Provenance;
import org.bonestream.common.BadInputException;
import org.bonestream.export.Exporter;
import org.bonestream.input.Inputs;
import org.bonestream.input.Recording;
import org.bonestream.job.archive.Locations;
import org.bonestream.job.cluster.FlinkPlugins;
import org.bonestream.job.convert.ConvertJob;
import org.bonestream.settings.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Files to archives, through the job's operators and without Kafka. */
@Command(
    name = "convert",
    sortOptions = false,
    description = "Turn videos, numbered pictures and files of landmarks into animation files.")
final class ConvertCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(arity = "1..*", paramLabel = "INPUT", description = "Files and folders.")
  private List<Path> inputs;

  @Mixin private ArchiveFlags archive;
  @Mixin private SettingsOptions options;
  @Mixin private ClusterFlags cluster;

  @Option(names = "--force", description = "Also convert what an earlier run has done.")
  private boolean force;

  @Override
  public Integer call() throws Exception {
    Settings settings = options.load(archive, cluster);
    PrintWriter err = command.commandLine().getErr();
    FlinkPlugins.load(settings);
    FlinkPlugins.requireFileSystem(settings.job().out());
    FlinkPlugins.requireWritableArchive(settings.job());
    Exporter exporter = Exporter.create(settings.export());
    exporter.notes().forEach(note -> err.println(Terminal.printable(note)));
    ConvertJob job = new ConvertJob(settings, settings.solveConfig(), exporter);
    ConversionReport report = ConversionReport.open(settings.job().out());
    List<Recording> recordings = find(settings, err);
    Locations.local(settings.job().out()).ifPresent(Folders::writable);
    String context = Provenance.of(settings);
    List<ConvertJob.Task> tasks =
        recordings.stream()
            .map(
                each ->
                    new ConvertJob.Task(each, context, force ? "" : report.doneFingerprint(each)))
            .toList();
    try (ConversionMonitor monitor =
        new ConversionMonitor(
            recordings, report, settings.job().out(), command.commandLine().getOut(), err)) {
      Thread onSignal = new Thread(() -> abandon(monitor, job, err));
      Runtime.getRuntime().addShutdownHook(onSignal);
      job.run(tasks, report.knownNames(), monitor);
      Runtime.getRuntime().removeShutdownHook(onSignal);
      return monitor.summarize();
    }
  }

  private List<Recording> find(Settings settings, PrintWriter err) {
    boolean elsewhere = !settings.job().cluster().isEmpty();
    List<Path> given =
        inputs.stream().map(input -> elsewhere ? input.toAbsolutePath() : input).toList();
    List<Path> results = Locations.local(settings.job().out()).stream().toList();
    List<Recording> found =
        Inputs.find(
            given, results, settings.input(), note -> err.println(Terminal.printable(note)));
    if (found.isEmpty()) {
      throw new BadInputException(
          "no recording was found in "
              + String.join(", ", inputs.stream().map(Path::toString).toList()));
    }
    return found;
  }

  /** Keeps what is done for the next run. */
  private static void abandon(ConversionMonitor monitor, ConvertJob job, PrintWriter err) {
    try {
      monitor.close();
      job.clearStaging();
    } catch (IOException e) {
      err.println("warning: " + ErrorMessages.explain(e));
    }
  }
}

package org.bonestream.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.bonestream.cli.report.ConversionMonitor;
import org.bonestream.cli.report.ConversionReport;
import org.bonestream.cli.report.Provenance;
import org.bonestream.common.BadInputException;
import org.bonestream.export.Exporter;
import org.bonestream.input.Inputs;
import org.bonestream.input.Recording;
import org.bonestream.job.archive.Locations;
import org.bonestream.job.convert.ConvertJob;
import org.bonestream.settings.Settings;
import org.jspecify.annotations.Nullable;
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
    description = "Turn files and folders of landmarks into animation files.")
final class ConvertCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(arity = "1..*", paramLabel = "INPUT", description = "Files and folders.")
  private List<Path> inputs;

  @Option(names = "--out", paramLabel = "DIR", description = "The archive folder (default: out).")
  private @Nullable String out;

  @Mixin private SettingsOptions options;

  @Option(names = "--force", description = "Also convert what an earlier run has done.")
  private boolean force;

  @Option(
      names = "--cluster",
      paramLabel = "HOST:PORT",
      description = "A Flink session cluster's REST address.")
  private @Nullable String cluster;

  @Option(
      names = "--parallelism",
      paramLabel = "N",
      description = "Parallel tasks (default: one a processor, at most 8).")
  private @Nullable Integer parallelism;

  @Override
  public Integer call() throws Exception {
    options.flag("job.out", out);
    options.flag("job.cluster", cluster);
    options.flag("job.parallelism", parallelism);
    Settings settings = options.load();
    PrintWriter err = command.commandLine().getErr();
    Exporter exporter = Exporter.create(settings.export());
    exporter.notes().forEach(note -> err.println(Terminal.printable(note)));
    ConvertJob job = new ConvertJob(settings, settings.solving(), exporter);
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
    try (ConversionMonitor conversion =
        new ConversionMonitor(
            recordings, report, settings.job().out(), command.commandLine().getOut(), err)) {
      Thread onSignal = new Thread(() -> abandon(conversion, job, err));
      Runtime.getRuntime().addShutdownHook(onSignal);
      job.run(tasks, report.knownNames(), conversion);
      Runtime.getRuntime().removeShutdownHook(onSignal);
      return conversion.summarise();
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
  private static void abandon(ConversionMonitor conversion, ConvertJob job, PrintWriter err) {
    try {
      conversion.close();
      job.clearStaging();
    } catch (IOException e) {
      err.println("warning: " + Main.explain(e));
    }
  }
}

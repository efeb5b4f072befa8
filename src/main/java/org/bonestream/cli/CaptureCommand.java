package org.bonestream.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.bonestream.acquisition.CameraProgress;
import org.bonestream.acquisition.CaptureSession;
import org.bonestream.acquisition.FrameTransport;
import org.bonestream.acquisition.GatewayTransport;
import org.bonestream.acquisition.NamedSource;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.cli.console.Terminal;
import org.bonestream.cli.options.BrokerFlags;
import org.bonestream.cli.options.SetFlags;
import org.bonestream.cli.options.SettingFlags;
import org.bonestream.cli.serve.StopSignal;
import org.bonestream.common.BadInputException;
import org.bonestream.settings.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Detects a performer in live images, and sends the landmarks. The job solves them. */
@Command(
    name = "capture",
    sortOptions = false,
    description = "Detect a performer on cameras, streams or videos, and send the landmarks live.")
final class CaptureCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(
      arity = "1..*",
      paramLabel = "[NAME=]SOURCE",
      description =
          "A camera's number or name, an rtsp:// address or a video file. NAME is the camera's name in the frames, as in a calibration.")
  private List<String> sources;

  @Option(
      names = "--performer",
      required = true,
      paramLabel = "NAME",
      description = "Who is captured.")
  private String performer;

  @Option(
      names = "--take",
      paramLabel = "NAME",
      description = "The take's name (default: from its date and time).")
  private @Nullable String take;

  @Option(
      names = "--size",
      paramLabel = "WxH",
      description = "The image size to ask of this machine's cameras, such as 1280x720.")
  private String size = "";

  @Mixin private DetectionFlags detection;

  @Option(
      names = "--gateway",
      paramLabel = "URL",
      description =
          "Send to this gateway in place of Kafka, with the token in BONESTREAM_TOKEN or gateway.token.")
  private @Nullable String gateway;

  @Mixin private BrokerFlags broker;

  @Option(
      names = "--job",
      paramLabel = "FILE",
      description = "A job file, for its kafka, gateway and input sections.")
  private @Nullable Path jobFile;

  @Mixin private SetFlags set;

  /** The settings of {@code input} that apply to live images. */
  static final class DetectionFlags extends SettingFlags {
    @Option(
        names = "--fps",
        paramLabel = "N",
        description = "The rate to ask of this machine's cameras.")
    void fps(String value) {
      set("input.fps", value);
    }

    @Option(
        names = "--detector",
        paramLabel = "SIZE",
        description = "The model: lite, full (default) or heavy.")
    void detector(String value) {
      set("input.detector", value);
    }
  }

  @Override
  public Integer call() throws InterruptedException {
    String performerName = NamedSource.checkedName("--performer", performer);
    String takeName = take == null ? "" : NamedSource.checkedName("--take", take);
    Settings settings = SettingFlags.load(jobFile, set, broker, detection);
    List<NamedSource> cameras = cameras(settings);
    PrintWriter out = command.commandLine().getOut();
    try (CaptureDisplay display =
            new CaptureDisplay(
                command.commandLine().getErr(), Boolean.getBoolean("bonestream.terminal"));
        FrameTransport transport = transport(settings);
        CaptureSession session =
            new CaptureSession(cameras, performerName, takeName, transport, display)) {
      session.start(settings.input());
      StopSignal stop = new StopSignal();

      display.note(
          "sending " + performerName + " to " + transport.destination() + "; Ctrl-C ends the take");
      boolean complete =
          session.await(
              stop::isRaised,
              () -> display.update(session.progress(), session.backlog(), System.nanoTime()));
      display.close();
      for (CameraProgress camera : session.progress()) {
        out.println(
            Terminal.printable(
                "%s: %s, %s with the performer in view, and %s skipped"
                    .formatted(
                        camera.camera(),
                        Terminal.count(camera.frames(), "frame"),
                        camera.withPerformer(),
                        Terminal.count(camera.skipped(), "image"))));
      }
      if (session.progress().stream().allMatch(camera -> camera.withPerformer() == 0)) {
        throw new BadInputException("nobody was in view");
      }
      return ExitStatus.of(true, !complete);
    }
  }

  private List<NamedSource> cameras(Settings settings) {
    if (!size.matches("([1-9]\\d{1,3}x[1-9]\\d{1,3})?")) {
      throw new BadInputException(
          "--size must be a width and a height in pixels, such as 1280x720");
    }
    if (sources.size() > settings.takes().maxCameras()) {
      throw new BadInputException(
          sources.size()
              + " sources are more than takes.max_cameras, which is "
              + settings.takes().maxCameras());
    }
    return NamedSource.parse(sources, size, settings.input().fps());
  }

  private FrameTransport transport(Settings settings) throws InterruptedException {
    if (gateway == null) {
      return new KafkaTransport(settings.kafka());
    }
    if (command.commandLine().getParseResult().hasMatchedOption("--bootstrap")) {
      throw new BadInputException("give --gateway or --bootstrap, not both");
    }
    String token = settings.gateway().token();
    return new GatewayTransport(
        gateway, token.isBlank() ? System.getenv().getOrDefault("BONESTREAM_TOKEN", "") : token);
  }
}

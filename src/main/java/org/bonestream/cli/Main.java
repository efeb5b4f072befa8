package org.bonestream.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bonestream.cli.console.ErrorMessages;
import org.bonestream.cli.console.ExitStatus;
import org.bonestream.cli.console.JavaRuntime;
import org.bonestream.cli.console.Terminal;
import org.bonestream.common.BadInputException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The command line. */
@Command(
    name = "bonestream",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    description = "Turns pose landmarks into humanoid animation.")
public final class Main {

  private static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          ConvertCommand.class,
          InspectCommand.class,
          CalibrateCommand.class,
          RunCommand.class,
          CaptureCommand.class,
          ReplayCommand.class,
          GatewayCommand.class,
          TrainCommand.class);

  private static final Pattern PRIVATE_ADDRESS =
      Pattern.compile("(?is)rtsps?://(.*[@/?].*?[^/])/*$");

  private Main() {}

  public static void main(String[] args) {
    if (!isCalledByFlink()) {
      Optional<String> problem = JavaRuntime.localeProblem(args);
      if (problem.isPresent()) {
        System.err.println("error: " + Terminal.printable(problem.get()));
        System.exit(ExitStatus.NOTHING_DONE);
      }
      JavaRuntime.skipUnsafeWarning();
      System.exit(execute(args));
    }
    // Flink's client or JobManager has called, and must not be made to exit.
    List<String> words = new ArrayList<>(List.of(args));
    if (words.isEmpty() || COMMANDS.stream().noneMatch(command -> name(command).equals(args[0]))) {
      words.add(0, "run");
    }
    String[] run = words.toArray(String[]::new);
    if (commandLine(run).execute(run) != ExitStatus.ALL_DONE) {
      throw new BadInputException("the job was not submitted; the line above says why");
    }
  }

  /** Picocli handles only exceptions. An error would leave Flink's and Kafka's threads running. */
  private static int execute(String[] args) {
    CommandLine line = commandLine(args);
    try {
      return line.execute(args);
    } catch (Error e) {
      return failed(e, line);
    }
  }

  /**
   * Looks at the call stack, because asking Flink would load much of it and slow every other
   * command.
   */
  static boolean isCalledByFlink() {
    return StackWalker.getInstance()
        .walk(
            calls ->
                calls.anyMatch(call -> call.getClassName().startsWith("org.apache.flink.client.")));
  }

  static CommandLine commandLine(String... args) {
    CommandLine line = new CommandLine(new Main());
    // Reading a command's annotations loads the classes it uses, so only the one asked for is read.
    List<Class<?>> asked = new ArrayList<>(COMMANDS);
    asked.removeIf(command -> args.length == 0 || !name(command).equals(args[0]));
    (asked.isEmpty() ? COMMANDS : asked).forEach(line::addSubcommand);
    return line.setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setUsageHelpAutoWidth(false)
        .setParameterExceptionHandler((failure, unused) -> misused(failure))
        .setExecutionExceptionHandler((failure, command, unused) -> failed(failure, command));
  }

  private static String name(Class<?> command) {
    return Objects.requireNonNull(command.getAnnotation(Command.class)).name();
  }

  private static int misused(ParameterException failure) {
    CommandLine command = failure.getCommandLine();
    if (command.getParseResult().originalArgs().isEmpty()) {
      command.usage(command.getErr());
      return ExitStatus.NOTHING_DONE;
    }
    command
        .getErr()
        .println("error: " + withoutAddresses(String.valueOf(failure.getMessage()), command));
    UnmatchedArgumentException.printSuggestions(failure, command.getErr());
    command.getErr().println("See " + command.getCommandSpec().qualifiedName() + " --help.");
    return ExitStatus.NOTHING_DONE;
  }

  private static int failed(Throwable failure, CommandLine command) {
    command
        .getErr()
        .println(
            "error: "
                + Terminal.printable(withoutAddresses(ErrorMessages.explain(failure), command)));
    return ExitStatus.NOTHING_DONE;
  }

  /**
   * An error may quote a misplaced argument, also as a path, and a camera's address may hold its
   * password after the host or before it.
   */
  private static String withoutAddresses(String message, CommandLine command) {
    ParseResult parsed = command.getCommandSpec().root().commandLine().getParseResult();
    String hidden = message;
    for (String argument : parsed == null ? List.<String>of() : parsed.originalArgs()) {
      Matcher address = PRIVATE_ADDRESS.matcher(argument);
      if (address.find()) {
        hidden = hidden.replace(address.group(1), "[hidden]");
      }
    }
    return hidden;
  }

  /** The jar's version. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"bonestream " + Objects.requireNonNullElse(version, "(unpackaged)")};
    }
  }
}

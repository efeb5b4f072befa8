package org.bonestream.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bonestream.cli.Main;

/**
 * A Java process of the test's own: the product, or a part of Flink or Kafka. Under {@code mvn
 * verify} it runs from the built jar, and elsewhere from the test's class path.
 */
public final class JavaProcess implements AutoCloseable {
  private static final Pattern READY =
      Pattern.compile("(?m)^ready: (http://[^,\\s]+), Kafka at ([^,\\s]+)");

  private final Process process;
  private final Path output;
  private final Path errors;

  private JavaProcess(Path folder, List<String> javaArguments, Map<String, String> environment)
      throws IOException {
    Files.createDirectories(folder);
    output = Files.createTempFile("process", ".out");
    errors = Files.createTempFile("process", ".err");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx1g"));
    command.addAll(javaArguments);
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().put("LC_ALL", "C.UTF-8");
    builder.environment().putAll(environment);
    process = builder.redirectOutput(output.toFile()).redirectError(errors.toFile()).start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
  }

  /** Starts a command in a working folder. Leading arguments such as {@code -Xmx} go to Java. */
  public static JavaProcess start(Path folder, Object... arguments) throws IOException {
    return start(Map.of(), folder, arguments);
  }

  /** The same, with more variables in its environment. */
  public static JavaProcess start(Map<String, String> environment, Path folder, Object... arguments)
      throws IOException {
    List<String> words = Arrays.stream(arguments).map(String::valueOf).toList();
    List<String> java =
        new ArrayList<>(words.stream().takeWhile(word -> word.matches("-[XD].*")).toList());
    List<String> own = words.subList(java.size(), words.size());
    java.addAll(
        List.of(
            "-Dlog4j2.configurationFile=log4j2.properties",
            "-cp",
            classPath(),
            Main.class.getName()));
    java.addAll(own);
    return java(folder, java, environment);
  }

  /** Starts Java with just these arguments. */
  public static JavaProcess java(
      Path folder, List<String> arguments, Map<String, String> environment) throws IOException {
    return new JavaProcess(folder, arguments, environment);
  }

  public static String classPath() {
    String jar = System.getProperty("bonestream.jar");
    return jar != null
        ? jar
        : String.join(
            File.pathSeparator,
            Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                .toList());
  }

  /** Runs a command to its end. */
  public static JavaProcess finish(Path folder, Object... arguments) throws Exception {
    JavaProcess product = start(folder, arguments);
    product.exitStatus();
    return product;
  }

  /** Starts {@code run} on free ports, with {@code data} and {@code out} in the folder. */
  public static JavaProcess serve(Path folder, Object... more) throws Exception {
    List<Object> arguments = new ArrayList<>(List.of("run", "--http-port", "0"));
    if (!List.of(more).contains("--bootstrap") && !List.of(more).contains("--kafka-port")) {
      arguments.addAll(List.of("--kafka-port", "0"));
    }
    arguments.addAll(List.of(more));
    JavaProcess product = start(folder, arguments.toArray());
    product.awaitOutput("ready");
    return product;
  }

  public void awaitOutput(String text) throws Exception {
    Waiting.until("'" + text + "' is printed", () -> !process.isAlive() || output().contains(text));
    assertThat(output()).as(errors()).contains(text);
  }

  /** The gateway's, such as {@code http://127.0.0.1:8080}. */
  public String url() {
    return ready().group(1);
  }

  public String bootstrap() {
    return ready().group(2);
  }

  private Matcher ready() {
    Matcher line = READY.matcher(output());
    assertThat(line.find()).as(output()).isTrue();
    return line;
  }

  public long pid() {
    return process.pid();
  }

  public String output() {
    return read(output);
  }

  public String errors() {
    return read(errors);
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits for the end. */
  public int exitStatus() throws InterruptedException {
    assertThat(process.waitFor(Waiting.TIMEOUT.toSeconds(), TimeUnit.SECONDS))
        .as("it ends: %s", errors())
        .isTrue();
    return process.exitValue();
  }

  /** SIGTERM, which the product treats as it does Ctrl-C. Returns the exit status. */
  public int stop() throws InterruptedException {
    process.destroy();
    return exitStatus();
  }

  /** {@code kill -9}. */
  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() throws IOException {
    kill();
    Files.deleteIfExists(output);
    Files.deleteIfExists(errors);
  }
}

package org.bonestream.job.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.UnsupportedFileSystemSchemeException;
import org.apache.flink.core.plugin.DefaultPluginManager;
import org.apache.flink.core.plugin.DirectoryBasedPluginFinder;
import org.apache.flink.core.plugin.PluginManager;
import org.bonestream.common.BadInputException;
import org.bonestream.job.archive.ArchiveFolder;
import org.bonestream.job.archive.Locations;
import org.bonestream.settings.JobSettings;
import org.bonestream.settings.Settings;

/**
 * Flink's plug-ins, such as file systems and metric reporters. Flink's own programs load them, but
 * an embedded cluster and a client do not.
 */
public final class FlinkPlugins {
  private static final String FOLDER_VARIABLE = "FLINK_PLUGINS_DIR";
  private static final Pattern REPORTER =
      Pattern.compile("(metrics|traces|events)\\.reporter\\.([^.]+)\\.(factory\\.)?class");

  /** The clients of object stores go on trying for many minutes. */
  private static final int PROBE_TIMEOUT_S = 60;

  private static PluginManager manager = new DefaultPluginManager(List.of(), new String[0]);

  private FlinkPlugins() {}

  /** Gives this JVM the plug-ins' file systems, configured by the job's Flink options. */
  public static synchronized void load(Settings settings) {
    Configuration options = Configuration.fromMap(settings.flink());
    if (System.getenv(FOLDER_VARIABLE) != null || Files.isDirectory(folder())) {
      disableInstanceMetadata(System.getenv(), System.getProperties());
      try {
        manager =
            new DefaultPluginManager(
                new DirectoryBasedPluginFinder(folder()).findPlugins(),
                CoreOptions.getPluginParentFirstLoaderPatterns(options));
      } catch (IOException e) {
        // Flink's images set the variable whether or not the folder is there.
        if (Files.exists(folder())) {
          throw new BadInputException("cannot load Flink's plug-ins: " + e.getMessage(), e);
        }
      }
      FileSystem.initialize(options, manager);
    }
  }

  /**
   * Flink's default is the working folder, which is not used here: a command must not run code that
   * happens to lie beside its input.
   */
  private static Path folder() {
    String given = System.getenv(FOLDER_VARIABLE);
    if (given != null) {
      return Path.of(given).toAbsolutePath();
    }
    Path home = Objects.requireNonNull(FlinkOptions.codeSource().getParent());
    return home.endsWith("target") ? home.resolveSibling("plugins") : home.resolve("plugins");
  }

  /**
   * Without keys, the AWS clients ask the instance metadata service for credentials, and off EC2
   * they wait for it in vain. Their own variable, or either property, leaves the choice to the
   * user.
   */
  static void disableInstanceMetadata(Map<String, String> environment, Properties properties) {
    if (!environment.containsKey("AWS_EC2_METADATA_DISABLED")) {
      properties.putIfAbsent("com.amazonaws.sdk.disableEc2Metadata", "true");
      properties.putIfAbsent("aws.disableEc2Metadata", "true");
    }
  }

  /**
   * Writes and deletes a file in an archive that is not a local folder, so that wrong keys or a
   * missing bucket show now and not at the first take. A cluster has keys of its own, so its
   * archive is not tried from here.
   */
  public static void requireWritableArchive(JobSettings job) throws InterruptedException {
    if (Locations.local(job.out()).isPresent() || !job.cluster().isEmpty()) {
      return;
    }
    ArchiveFolder archive = new ArchiveFolder(job.out());
    String probe = ".probe-" + job.name();
    FutureTask<Boolean> trial =
        new FutureTask<>(
            () -> {
              archive.create(probe).close();
              archive.delete(probe);
              return true;
            });
    Thread thread = new Thread(trial, "archive-probe");
    thread.setDaemon(true);
    thread.start();
    try {
      trial.get(PROBE_TIMEOUT_S, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw new BadInputException(
          job.out() + ": cannot be written to: " + JobFailure.rootCause(e), e);
    } catch (TimeoutException e) {
      throw new BadInputException(
          job.out()
              + ": no answer in "
              + PROBE_TIMEOUT_S
              + " s; check its endpoint and keys under flink",
          e);
    }
  }

  static synchronized PluginManager manager() {
    return manager;
  }

  /** Throws {@link BadInputException} if no file system of this JVM serves the path or URI. */
  public static void requireFileSystem(String location) {
    if (Locations.local(location).isPresent()) {
      return;
    }
    try {
      Locations.of(location).getFileSystem();
    } catch (UnsupportedFileSystemSchemeException e) {
      throw new BadInputException(
          "%s: Flink has no file system for '%s'; put its plug-in's jar in a folder of its own under %s, or set %s"
              .formatted(
                  location, Locations.of(location).toUri().getScheme(), folder(), FOLDER_VARIABLE),
          e);
    } catch (IOException | RuntimeException e) {
      throw new BadInputException(location + ": cannot be opened: " + JobFailure.rootCause(e), e);
    }
  }

  /** The options that ask for a reporter, without those that a list of reporters leaves out. */
  static List<ReporterOption> reporters(Map<String, String> options) {
    List<ReporterOption> found = new ArrayList<>();
    for (Map.Entry<String, String> option : new TreeMap<>(options).entrySet()) {
      Matcher key = REPORTER.matcher(option.getKey());
      if (key.matches()) {
        String list = options.getOrDefault(key.group(1) + ".reporters", "").strip();
        if (list.isEmpty() || List.of(list.split("\\s*,\\s*")).contains(key.group(2))) {
          found.add(
              new ReporterOption(key.group(1), key.group(2), option.getKey(), option.getValue()));
        }
      }
    }
    return found;
  }

  /** An option such as {@code metrics.reporter.NAME.factory.class}. */
  record ReporterOption(String kind, String name, String key, String className) {
    BadInputException notStarted() {
      return new BadInputException(
          "flink.%s: the reporter %s did not start; it needs %s.reporter.%s.factory.class, its plug-in's jar in a folder of its own under %s, and valid options (the log has Flink's reason)"
              .formatted(key, className, kind, name, folder()));
    }
  }
}

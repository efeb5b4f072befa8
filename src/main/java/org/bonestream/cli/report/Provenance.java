package org.bonestream.cli.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.bonestream.job.cluster.FlinkOptions;
import org.bonestream.job.convert.Fingerprint;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.take.Digest;

/**
 * What a conversion's result depends on besides its input: settings, their files, and the build.
 */
public final class Provenance {
  private Provenance() {}

  public static String of(Settings settings) throws IOException {
    ObjectNode shaping =
        SettingsBuilder.tree(settings).remove(List.of("job", "kafka", "flink", "gateway"));
    List<Path> files = new ArrayList<>();
    for (String name :
        List.of(
            settings.fusion().calibration(),
            settings.export().rig(),
            settings.export().rigMap(),
            settings.arkit().neutral())) {
      if (!name.isEmpty()) {
        files.addAll(filesOf(Path.of(name)));
      }
    }
    return Fingerprint.of(shaping + build(), files);
  }

  /** Some tools keep a calibration in several files, and a glTF keeps its buffers beside it. */
  private static List<Path> filesOf(Path given) throws IOException {
    boolean inParts = Files.isDirectory(given) || given.toString().matches("(?i).*\\.(gltf|yml)");
    if (!inParts) {
      return List.of(given);
    }
    try (Stream<Path> beside =
        Files.list(Files.isDirectory(given) ? given : given.toAbsolutePath().getParent())) {
      return beside
          .filter(
              file ->
                  file.toString().matches("(?i).*\\.(gltf|bin|png|jpe?g|ya?ml|toml|json)")
                      && Files.isRegularFile(file))
          .sorted()
          .toList();
    }
  }

  /** A hash of the classes, so that building the same sources again changes nothing. */
  private static String build() throws IOException {
    Path code = FlinkOptions.codeSource();
    if (Files.isDirectory(code)) {
      try (Stream<Path> classes = Files.walk(code)) {
        return Fingerprint.of("", classes.filter(Files::isRegularFile).sorted().toList());
      }
    }
    try (ZipFile jar = new ZipFile(code.toFile())) {
      return new Digest().add(jar.stream().mapToLong(entry -> entry.getCrc()).sum()).hex(16);
    }
  }
}

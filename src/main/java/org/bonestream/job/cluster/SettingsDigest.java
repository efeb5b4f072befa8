package org.bonestream.job.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;

/**
 * A short checksum of the jar and of each setting that the job uses, kept with a job on a cluster
 * so that a later start can tell what differs. Anyone can read it there, so it holds no value, and
 * too few bits to confirm a guessed password.
 */
record SettingsDigest(Map<String, String> checksums) {
  static final String PARAMETER = "bonestream.settings";
  private static final Pattern NOT_THE_JOBS =
      Pattern.compile("gateway|job\\.(cluster|data|savepoint)");

  static SettingsDigest of(Settings settings, Path jar) throws IOException {
    Map<String, String> checksums = new TreeMap<>();
    add(checksums, "", SettingsBuilder.tree(settings));
    try (CheckedInputStream in = new CheckedInputStream(Files.newInputStream(jar), new CRC32())) {
      in.transferTo(OutputStream.nullOutputStream());
      checksums.put("the jar", Long.toHexString(in.getChecksum().getValue()));
    }
    return new SettingsDigest(checksums);
  }

  private static void add(Map<String, String> checksums, String key, JsonNode value) {
    if (NOT_THE_JOBS.matcher(key).matches()) {
      return;
    }
    if (value.isObject()) {
      value
          .properties()
          .forEach(
              each ->
                  add(
                      checksums,
                      (key.isEmpty() ? "" : key + ".") + each.getKey(),
                      each.getValue()));
    } else {
      CRC32 checksum = new CRC32();
      checksum.update(value.toString().getBytes(StandardCharsets.UTF_8));
      checksums.put(key, Long.toHexString(checksum.getValue() & 0xffff));
    }
  }

  static SettingsDigest parse(String text) {
    return new SettingsDigest(
        Pattern.compile("([^=/]+)=(\\w+)")
            .matcher(text)
            .results()
            .collect(Collectors.toMap(each -> each.group(1), each -> each.group(2), (a, b) -> b)));
  }

  String text() {
    return checksums.entrySet().stream()
        .map(each -> each.getKey() + "=" + each.getValue())
        .collect(Collectors.joining("/"));
  }

  /** The names of what differs. */
  List<String> differences(SettingsDigest other) {
    return Stream.concat(checksums.keySet().stream(), other.checksums.keySet().stream())
        .filter(key -> !Objects.equals(checksums.get(key), other.checksums.get(key)))
        .distinct()
        .sorted()
        .toList();
  }
}

package org.bonestream.cli.report;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.bonestream.input.Recording;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.archive.ArchiveFolder;
import org.bonestream.message.TakeRecord;

/** {@code report.json}: each recording's outcome, over all runs into one archive. */
public final class ConversionReport {
  static final String FILE = "report.json";
  private static final int VERSION = 1;
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .enable(DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
          .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
          .build();

  private record ReportContent(int version, List<RecordingOutcome> recordings) {}

  private final ArchiveFolder folder;
  private final Map<String, RecordingOutcome> outcomes = new TreeMap<>();
  private boolean foreign;

  private ConversionReport(ArchiveFolder folder) {
    this.folder = folder;
  }

  public static ConversionReport open(String archive) throws IOException {
    ConversionReport report = new ConversionReport(new ArchiveFolder(archive));
    if (report.folder.has(FILE)) {
      try (InputStream in = report.folder.open(FILE)) {
        ReportContent content = JSON.readValue(in, ReportContent.class);
        report.foreign = content == null;
        if (content != null) {
          content.recordings.stream().filter(Objects::nonNull).forEach(report::put);
        }
      } catch (JacksonException notOurs) {
        report.foreign = true;
      }
    }
    return report;
  }

  ArchiveFolder folder() {
    return folder;
  }

  static String path(Recording recording) {
    return recording.files().isEmpty()
        ? recording.name()
        : recording.files().get(0).toAbsolutePath().normalize().toString();
  }

  /** Empty unless an earlier run converted all of it, and its files are still there. */
  public String doneFingerprint(Recording recording) {
    RecordingOutcome before = outcomes.get(path(recording));
    if (before == null || before.rejects() > 0) {
      return "";
    }
    boolean renamed = !before.nameFromPath().equals(recording.performer());
    for (Archive.Published each : before.takes()) {
      TakeRecord take = each.take();
      if (!take.files().stream().allMatch(folder::has)
          || (renamed && isNamedByPath(take, before))) {
        return "";
      }
    }
    return before.fingerprint();
  }

  private static boolean isNamedByPath(TakeRecord take, RecordingOutcome outcome) {
    return (take.performer() + "/").startsWith(outcome.nameFromPath() + "/");
  }

  /**
   * See {@link Archive#known}. Only takes whose files are still there count, and of those only the
   * ones whose name no other take claims.
   */
  public Map<String, String> knownNames() {
    Map<List<String>, Set<String>> claims = new HashMap<>();
    for (RecordingOutcome outcome : outcomes.values()) {
      for (Archive.Published each : outcome.takes()) {
        TakeRecord take = each.take();
        if (take.files().stream().anyMatch(folder::has)) {
          claims
              .computeIfAbsent(List.of(take.performer(), take.take()), unused -> new HashSet<>())
              .add(each.identity());
        }
      }
    }
    Map<String, String> names = new HashMap<>();
    claims.forEach(
        (name, identities) -> {
          if (identities.size() == 1) {
            names.put(identities.iterator().next(), name.get(1));
          }
        });
    return names;
  }

  void put(RecordingOutcome outcome) {
    outcomes.put(outcome.path(), outcome);
  }

  void skipped(Recording recording) {
    outcomes.computeIfPresent(path(recording), (path, before) -> before.skipped());
  }

  void save() throws IOException {
    if (foreign) {
      folder.setAside(FILE);
      foreign = false;
    }
    String draft = "." + FILE + "." + ProcessHandle.current().pid();
    try (OutputStream out = folder.create(draft)) {
      JSON.writerWithDefaultPrettyPrinter()
          .writeValue(out, new ReportContent(VERSION, List.copyOf(outcomes.values())));
      out.write('\n');
    }
    folder.move(draft, FILE);
  }
}

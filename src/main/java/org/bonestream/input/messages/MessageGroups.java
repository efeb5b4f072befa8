package org.bonestream.input.messages;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Inputs;
import org.bonestream.input.PerformerNames;
import org.bonestream.input.Recording;
import org.bonestream.input.raw.NameWords;
import org.jspecify.annotations.Nullable;

/**
 * Sorts files of messages into recordings, going by their first messages. One performer's files are
 * one recording where they are different cameras or follow each other in time, and else several.
 */
public final class MessageGroups {
  /** A file that starts later than this after another does not continue it. */
  private static final long SAME_TAKE_US = 600_000_000L;

  /** {@code seen} is whether it holds landmarks, which cameras see. */
  private record Start(
      Path file, String performer, String take, String camera, long timeUs, boolean seen) {}

  private final InputSettings settings;

  public MessageGroups(InputSettings settings) {
    this.settings = settings;
  }

  public List<Recording> of(List<Path> files, PerformerNames names) {
    Map<List<String>, List<Start>> byPerformer = new LinkedHashMap<>();
    for (Path file : files) {
      Start start = start(file);
      String performer = start.performer().isEmpty() ? "/" + file : start.performer();
      byPerformer
          .computeIfAbsent(List.of(performer, start.take()), unused -> new ArrayList<>())
          .add(start);
    }
    List<Recording> recordings = new ArrayList<>();
    for (List<Start> starts : byPerformer.values()) {
      List<List<List<Start>>> groups = new ArrayList<>();
      group(starts, settings.cameras().equals(InputSettings.APART) ? 3 : 0, groups);
      for (List<List<Start>> cameras : groups) {
        List<List<String>> paths =
            cameras.stream()
                .map(chain -> chain.stream().map(start -> start.file().toString()).toList())
                .toList();
        Path first = cameras.get(0).get(0).file();
        int others = cameras.stream().mapToInt(List::size).sum() - 1;
        String place = names.performer(first);
        recordings.add(
            new MessageRecording(
                first + (others == 0 ? "" : " and " + NameWords.count(others, "more file")),
                place,
                paths,
                groups.size() > 1 ? place.replace('/', '-') : "",
                Inputs.bytes(cameras.stream().flatMap(List::stream).map(Start::file).toList())));
      }
    }
    return recordings;
  }

  /** Tries the files as one recording, then split by folder or name, and at last one by one. */
  private void group(List<Start> starts, int level, List<List<List<Start>>> groups) {
    List<List<Start>> cameras = level < 3 || starts.size() == 1 ? asOne(starts) : null;
    if (cameras != null) {
      groups.add(cameras);
      return;
    }
    Function<Start, String> key =
        switch (level) {
          case 0 -> start -> withoutCamera(start, "" + start.file().getParent());
          case 1 -> start -> withoutCamera(start, start.file().toString());
          default -> start -> start.file().toString();
        };
    Map<String, List<Start>> parts = new TreeMap<>();
    starts.forEach(
        start -> parts.computeIfAbsent(key.apply(start), unused -> new ArrayList<>()).add(start));
    parts.values().forEach(part -> group(part, level + 1, groups));
  }

  private static String withoutCamera(Start start, String path) {
    int at = start.camera().isEmpty() ? -1 : path.lastIndexOf(start.camera());
    return at < 0 ? path : path.substring(0, at) + path.substring(at + start.camera().length());
  }

  /** Each camera's files in time order; null where they cannot be one recording. */
  private @Nullable List<List<Start>> asOne(List<Start> starts) {
    Map<String, List<Start>> cameras = new TreeMap<>();
    starts.forEach(
        start -> cameras.computeIfAbsent(start.camera(), unused -> new ArrayList<>()).add(start));
    if (starts.stream().map(Start::seen).distinct().count() > 1) {
      return null;
    }
    for (List<Start> chain : cameras.values()) {
      chain.sort(Comparator.comparingLong(Start::timeUs));
      for (int i = 1; i < chain.size(); i++) {
        if (!leadsTo(chain.get(i - 1).file(), chain.get(i).timeUs())) {
          return null;
        }
      }
    }
    return new ArrayList<>(cameras.values());
  }

  /** Whether the file ends shortly before this time. */
  private boolean leadsTo(Path file, long nextUs) {
    long lastUs = Long.MIN_VALUE;
    try (MessageFile messages = new MessageFile(file, settings, reject -> {})) {
      for (Frame frame; lastUs < nextUs && (frame = messages.next()) != null; ) {
        lastUs = frame.isEnd() ? lastUs : Math.max(lastUs, frame.timestampUs());
      }
    } catch (BadInputException e) {
      return false;
    }
    return lastUs < nextUs && lastUs > nextUs - SAME_TAKE_US;
  }

  private Start start(Path file) {
    try (MessageFile messages = new MessageFile(file, settings, reject -> {})) {
      Frame first = messages.next();
      if (first != null) {
        boolean seen = first.layout().count() > 0;
        return new Start(
            file, first.performer(), first.take(), first.camera(), first.timestampUs(), seen);
      }
    } catch (BadInputException e) {
      // Reading it will say what is wrong, in its turn.
    }
    return new Start(file, "", "", "", 0, true);
  }
}

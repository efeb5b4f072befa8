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
import org.bonestream.common.text.Names;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Recording;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.input.raw.MessageText;
import org.jspecify.annotations.Nullable;

/**
 * Groups files of messages into recordings by their first messages. One performer's files are one
 * recording if they are from different cameras or follow each other in time. Otherwise they are
 * separate recordings.
 */
public final class MessageGroups {
  /**
   * A file that starts more than this many microseconds after another ends does not continue it.
   */
  private static final long MAX_GAP_US = 600_000_000L;

  /**
   * What a file's first message says. {@code hasLandmarks} is false for inertial sensors and ARKit.
   */
  private record FirstMessage(
      Path file, String performer, String take, String camera, long timeUs, boolean hasLandmarks) {}

  /** The level of {@link #group} at which each file is a recording of its own. */
  private static final int SINGLE_FILES = 3;

  private final InputSettings settings;

  public MessageGroups(InputSettings settings) {
    this.settings = settings;
  }

  /** {@code performerName} gives the default performer of a recording from its first file. */
  public List<Recording> of(List<Path> files, Function<Path, String> performerName) {
    Map<List<String>, List<FirstMessage>> byPerformer = new LinkedHashMap<>();
    for (Path file : files) {
      FirstMessage start = firstMessage(file);
      String performer = start.performer().isEmpty() ? "/" + file : start.performer();
      byPerformer
          .computeIfAbsent(List.of(performer, start.take()), unused -> new ArrayList<>())
          .add(start);
    }
    List<Recording> recordings = new ArrayList<>();
    for (List<FirstMessage> starts : byPerformer.values()) {
      List<List<List<FirstMessage>>> groups = new ArrayList<>();
      group(starts, settings.cameras().equals(InputSettings.APART) ? SINGLE_FILES : 0, groups);
      for (List<List<FirstMessage>> cameras : groups) {
        List<List<String>> paths =
            cameras.stream()
                .map(chain -> chain.stream().map(start -> start.file().toString()).toList())
                .toList();
        Path first = cameras.get(0).get(0).file();
        int others = cameras.stream().mapToInt(List::size).sum() - 1;
        String pathName = performerName.apply(first);
        recordings.add(
            new MessageRecording(
                first + (others == 0 ? "" : " and " + MessageText.count(others, "more file")),
                pathName,
                paths,
                groups.size() > 1 ? pathName.replace('/', '-') : "",
                InputFiles.totalBytes(
                    cameras.stream().flatMap(List::stream).map(FirstMessage::file).toList())));
      }
    }
    return recordings;
  }

  /**
   * Adds the files as one recording if they can be one. Otherwise it splits them and tries each
   * part: at level 0 by folder, at level 1 by path without the camera's name, and then file by
   * file.
   */
  private void group(List<FirstMessage> starts, int level, List<List<List<FirstMessage>>> groups) {
    List<List<FirstMessage>> cameras =
        level < SINGLE_FILES || starts.size() == 1 ? asOneRecording(starts) : null;
    if (cameras != null) {
      groups.add(cameras);
      return;
    }
    Function<FirstMessage, String> key =
        switch (level) {
          case 0 -> start -> withoutCamera(start, "" + start.file().getParent());
          case 1 -> start -> withoutCamera(start, start.file().toString());
          default -> start -> start.file().toString();
        };
    Map<String, List<FirstMessage>> parts = new TreeMap<>();
    starts.forEach(
        start -> parts.computeIfAbsent(key.apply(start), unused -> new ArrayList<>()).add(start));
    parts.values().forEach(part -> group(part, level + 1, groups));
  }

  private static String withoutCamera(FirstMessage start, String spelled) {
    String path = Names.normalized(spelled);
    int at = start.camera().isEmpty() ? -1 : path.lastIndexOf(start.camera());
    return at < 0 ? path : path.substring(0, at) + path.substring(at + start.camera().length());
  }

  /** Each camera's files in time order, or null if the files cannot be one recording. */
  private @Nullable List<List<FirstMessage>> asOneRecording(List<FirstMessage> starts) {
    Map<String, List<FirstMessage>> cameras = new TreeMap<>();
    starts.forEach(
        start -> cameras.computeIfAbsent(start.camera(), unused -> new ArrayList<>()).add(start));
    if (starts.stream().map(FirstMessage::hasLandmarks).distinct().count() > 1) {
      return null;
    }
    for (List<FirstMessage> chain : cameras.values()) {
      chain.sort(Comparator.comparingLong(FirstMessage::timeUs));
      for (int i = 1; i < chain.size(); i++) {
        if (!endsShortlyBefore(chain.get(i - 1).file(), chain.get(i).timeUs())) {
          return null;
        }
      }
    }
    return new ArrayList<>(cameras.values());
  }

  /** Whether the file ends shortly before this time. */
  private boolean endsShortlyBefore(Path file, long nextUs) {
    long lastUs = Long.MIN_VALUE;
    try (MessageFile messages = new MessageFile(file, settings, reject -> {})) {
      for (Frame frame; lastUs < nextUs && (frame = messages.next()) != null; ) {
        lastUs = frame.isEnd() ? lastUs : Math.max(lastUs, frame.timestampUs());
      }
    } catch (BadInputException e) {
      return false;
    }
    return lastUs < nextUs && lastUs > nextUs - MAX_GAP_US;
  }

  private FirstMessage firstMessage(Path file) {
    try (MessageFile messages = new MessageFile(file, settings, reject -> {})) {
      Frame first = messages.next();
      if (first != null) {
        boolean hasLandmarks = first.layout().hasLandmarks();
        return new FirstMessage(
            file,
            first.performer(),
            first.take(),
            first.camera(),
            first.timestampUs(),
            hasLandmarks);
      }
    } catch (BadInputException e) {
      // The error is reported later, when the recording is read.
    }
    return new FirstMessage(file, "", "", "", 0, true);
  }
}

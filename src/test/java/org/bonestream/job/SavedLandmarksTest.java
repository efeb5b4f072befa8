package org.bonestream.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.bonestream.capture.Frame;
import org.bonestream.input.InputSettings;
import org.bonestream.input.Inputs;
import org.bonestream.input.Recording;
import org.bonestream.job.archive.EndedTake;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The format {@code landmarks}, through the live job's operator and archive. */
class SavedLandmarksTest {
  private static final Settings SETTINGS =
      new SettingsBuilder().set("export.formats", "bvh,csv,smpl,landmarks").build();

  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  private static void archive(Path out, List<List<Frame>> takes) throws Exception {
    try (OperatorHarness job = new OperatorHarness(out, SETTINGS, null)) {
      for (List<Frame> frames : takes) {
        EndedTake take = job.take(frames);
        job.archive.publish(take, false);
        job.archive.staging().clear(take.staged());
      }
    }
  }

  private List<Recording> find(Path input) {
    return Inputs.find(List.of(input), InputSettings.DEFAULTS, notes::add);
  }

  private List<List<Frame>> read(Path input) {
    return find(input).stream()
        .map(recording -> InProcessConverter.frames(recording.files().toArray(Path[]::new)))
        .toList();
  }

  @Test
  void theyGiveTheSameFilesAgainAndNoSecondTakeInTheirOwnArchive() throws Exception {
    List<Frame> cameras = InProcessConverter.frames(Path.of("samples/walk-turn")).subList(0, 120);
    Path first = folder.resolve("first");
    archive(
        first,
        List.of(
            cameras,
            // One performer's takes that could pass for cameras of one, and for parts of one.
            SampleFrames.take("p", "a", "", 0, 20),
            SampleFrames.take("p", "b", "", 0, 20),
            SampleFrames.take("p", "a", "", 1_000_000, 20),
            SampleFrames.take("q", "", "scene", 0, 10),
            SampleFrames.take("q", "", "scene", 0, 11)));
    Map<String, String> files = FolderContents.contents(first);
    assertThat(files).hasSize(6 * 4);
    List<List<Frame>> saved = read(first);
    assertThat(notes).containsExactly("18 files of earlier output passed over");
    archive(folder.resolve("second"), saved);
    assertThat(FolderContents.contents(folder.resolve("second"))).isEqualTo(files);
    archive(first, saved);
    assertThat(FolderContents.contents(first)).isEqualTo(files);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "out"})
  void besideTheirSourceTheyArePassedOverWithTheOtherOutput(String out) throws Exception {
    Path source =
        SampleFrames.write(
            folder.resolve("p/walk.jsonl"), SampleFrames.take("p", "", "scene", 0, 10));
    archive(folder.resolve(out), read(folder));
    Files.write(folder.resolve("copy.overlay.mp4"), new byte[8]);
    assertThat(find(folder)).flatMap(Recording::files).containsExactly(source);
    assertThat(notes).singleElement().asString().startsWith("5 files of earlier output");
    assertThat(read(folder.resolve(out).resolve("p/scene.landmarks.jsonl")).get(0)).hasSize(10);
  }
}

package org.bonestream.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.util.FileUtils;
import org.bonestream.capture.Frame;
import org.bonestream.job.archive.EndedTake;
import org.bonestream.job.archive.Staging;
import org.bonestream.job.event.OutputEvent.TakeEnded;
import org.bonestream.job.event.OutputEvent.TaskProblem;
import org.bonestream.message.TakeRecord;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A take is its frames, whatever build or settings solved them. */
class TakeIdentityTest {
  private static final List<Frame> SCENE = SampleFrames.take("p", "", "scene", 0, 150);

  @TempDir Path folder;

  private OperatorHarness job(String settings, OperatorSubtaskState restored) throws Exception {
    SettingsBuilder builder = new SettingsBuilder();
    for (String setting : settings.split(" ", -1)) {
      if (!setting.isEmpty()) {
        builder.set(setting.split("=", -1)[0], setting.split("=", -1)[1]);
      }
    }
    return new OperatorHarness(folder, builder.build(), restored);
  }

  private TakeRecord publish(String settings, List<Frame> frames, boolean withEnd)
      throws Exception {
    try (OperatorHarness job = job(settings, null)) {
      if (!withEnd) {
        job.send(frames);
        job.pass(31_000, 100);
      }
      EndedTake take = withEnd ? job.take(frames) : job.output(TakeEnded.class).get(0).take();
      TakeRecord record = job.archive.publish(take, false).orElseThrow().take();
      job.archive.staging().clear(take.staged());
      return record;
    }
  }

  /** The first release wrote the same files, and no manifests. */
  private void dropManifests() throws IOException {
    FileUtils.deleteDirectory(folder.resolve(".takes").toFile());
  }

  @Test
  void otherSettingsFindTheTakeAndLeaveItsFilesEvenIfTheyWereEdited() throws Exception {
    TakeRecord first = publish("", SCENE, true);
    Files.writeString(folder.resolve("p/scene.bvh"), "edited");
    Map<String, String> before = FolderContents.contents(folder);
    assertThat(publish("solve.strength=3 input.fps=50", SCENE, true)).isEqualTo(first);
    assertThat(FolderContents.contents(folder)).isEqualTo(before);
    assertThat(publish("export.formats=bvh,vrma", SCENE, true).files())
        .containsExactly("p/scene.bvh", "p/scene.vrma");
    assertThat(FolderContents.contents(folder)).hasSize(4).containsAllEntriesOf(before);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "bvh,glb,jsonl | solve.strength=1",
        "jsonl | solve.strength=5",
        "bvh | solve.strength=3",
        "bvh | solve.smoothing=off",
        "glb | solve.smoothing=live",
        "vrma | solve.strength=0.2",
        "parquet | solve.strength=1",
        "bvh | export.formats=bvh,glb"
      })
  void filesWithoutAManifestAreRecognized(String formats, String change) throws Exception {
    publish("export.formats=" + formats, SCENE, true);
    dropManifests();
    Map<String, String> before = FolderContents.contents(folder);
    assertThat(publish("export.formats=" + formats + " " + change, SCENE, true).take())
        .isEqualTo("scene");
    assertThat(FolderContents.contents(folder))
        .containsAllEntriesOf(before)
        .allSatisfy((file, hash) -> assertThat(file).matches("p/scene\\..*|\\.takes/.*\\.frames"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"jsonl", "bvh", "glb", "vrma"})
  void filesThatOnlyMoveAlikeAreLeftAndTheFramesAreKept(String format) throws Exception {
    publish("solve.strength=2 export.formats=" + format, SCENE, true);
    dropManifests();
    TakeRecord again = publish("export.formats=" + format, SCENE, true);
    assertThat(again.take()).isEqualTo("scene");
    String warning = again.warnings().get(0);
    assertThat(Files.readAllLines(folder.resolve(warning.substring(warning.indexOf(".takes/")))))
        .hasSize(150);
  }

  @Test
  void anUnnamedTakeWithoutAManifestIsKnownByItsFirstFrameAndLength() throws Exception {
    List<Frame> unnamed = SampleFrames.take("p", 0, 150);
    String name = publish("", unnamed, true).take();
    dropManifests();
    Map<String, String> before = FolderContents.contents(folder);
    assertThat(publish("solve.strength=10 input.fps=24 capture.mirror=true", unnamed, true).take())
        .isEqualTo(name);
    assertThat(FolderContents.contents(folder)).isEqualTo(before);
    dropManifests();
    assertThat(publish("", unnamed.subList(0, 149), true).take()).startsWith(name + "-");
  }

  @ParameterizedTest
  @ValueSource(strings = {"jsonl", "bvh", "glb", "parquet"})
  void aRepeatOfTheSameExerciseWithTheSameNameAndLengthIsAnotherTake(String format)
      throws Exception {
    publish("export.formats=" + format, SCENE, true);
    dropManifests();
    List<Frame> repeat =
        IntStream.range(0, 150)
            .mapToObj(i -> SCENE.get(i).with(SampleFrames.boxer(i + 8)))
            .toList();
    TakeRecord other = publish("export.formats=" + format, repeat, true);
    assertThat(other.take()).startsWith("scene-");
    assertThat(other.warnings()).singleElement().asString().contains("no manifest");
    dropManifests();
    assertThat(publish("solve.strength=2 export.formats=" + format, repeat, true).take())
        .isEqualTo(other.take());
    assertThat(FolderContents.contents(folder)).hasSize(2);
  }

  @Test
  void aNameIsFreeAgainOnceItsFilesAreTakenAway() throws Exception {
    publish("", SCENE, true);
    FileUtils.deleteDirectory(folder.resolve("p").toFile());
    assertThat(publish("", SCENE.subList(5, 50), true).take()).isEqualTo("scene");
  }

  @Test
  void aTakeThatIsSentAgainWholeReplacesWhatWasCutShort() throws Exception {
    publish("", SCENE.subList(0, 60), false);
    assertThat(publish("", SCENE, true).take()).isEqualTo("scene");
    assertThat(publish("", SCENE.subList(0, 60), false).frames().used()).isEqualTo(150);
    assertThat(FolderContents.contents(folder)).hasSize(3);
    assertThat(Files.readAllLines(folder.resolve("p/scene.jsonl"))).hasSize(150);
  }

  @Test
  void aTakeThatWasArchivedInPartsIsNotWrittenAgainWhole() throws Exception {
    publish("", SCENE.subList(0, 60), false);
    publish("", SCENE.subList(60, 150), true);
    Map<String, String> before = FolderContents.contents(folder);
    publish("", SCENE, true);
    assertThat(FolderContents.contents(folder)).hasSize(6).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anOlderSavepointWhoseChunksAreGoneWritesNoCutCopy(boolean withManifests) throws Exception {
    List<Frame> frames = SampleFrames.take("p", "", "scene", 0, 400);
    OperatorSubtaskState older;
    try (OperatorHarness job = job("", null)) {
      job.send(frames.subList(0, 300));
      older = job.operator.snapshot(1, 0);
      EndedTake take = job.take(frames.subList(300, 400));
      job.archive.publish(take, false);
      job.archive.staging().clear(take.staged());
    }
    if (!withManifests) {
      dropManifests();
    }
    try (OperatorHarness job = job("solve.strength=2", older)) {
      job.operator.prepareSnapshotPreBarrier(2);
      assertThat(job.output(TaskProblem.class)).singleElement().asString().contains("missing");
      assertThat(job.archive.publish(job.take(frames.subList(300, 400)), false)).isEmpty();
    }
    try (OperatorHarness job = job("", older)) {
      EndedTake another = job.take(frames.subList(300, 350));
      assertThatThrownBy(() -> job.archive.publish(another, false))
          .isInstanceOf(Staging.LostChunkException.class);
    }
    assertThat(FolderContents.contents(folder)).hasSize(3);
  }
}

package org.bonestream.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.FramePart;
import org.bonestream.common.BadInputException;
import org.bonestream.job.archive.EndedTake;
import org.bonestream.message.TakeRecord;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.take.Digest;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchiveTest {
  @TempDir Path folder;

  private static TakeRecord publish(OperatorHarness job, List<Frame> frames) throws Exception {
    EndedTake take = job.take(frames);
    TakeRecord record = job.archive.publish(take, false).orElseThrow().take();
    job.archive.staging().clear(take.staged());
    return record;
  }

  @Test
  void lateAndRepeatedFramesGiveTheBytesOfOrderedOnesAcrossChunks() throws Exception {
    List<Frame> frames = SampleFrames.take("p", 0, 700);
    List<Frame> messy = new ArrayList<>(SampleFrames.shuffled(frames, 5, 1));
    messy.add(330, messy.remove(200));
    messy.add(520, frames.get(500).with(SampleFrames.boxer(3)));
    messy.addAll(600, frames.subList(450, 460));
    try (OperatorHarness ordered = new OperatorHarness(folder.resolve("a"));
        OperatorHarness disordered = new OperatorHarness(folder.resolve("b"))) {
      assertThat(publish(ordered, frames).frames())
          .isEqualTo(new TakeRecord.Frames(700, 700, 0, 0, 0));
      assertThat(publish(disordered, messy).frames())
          .isEqualTo(new TakeRecord.Frames(700, 700, 0, 1, 11));
    }
    assertThat(FolderContents.contents(folder.resolve("b")))
        .hasSize(3)
        .isEqualTo(FolderContents.contents(folder.resolve("a")));
    assertThat(folder.resolve("a/.staging")).doesNotExist();
  }

  @Test
  void optionalPartsOfFramesReachTheOfflineSolveThroughStateAndChunks() throws Exception {
    FramePart hand =
        new FramePart(FramePart.Region.LEFT_HAND, new float[] {1, 2, 3, 4}, Frame.ABSENT);
    List<Frame> plain = SampleFrames.take("p", "", "scene", 0, 300);
    List<Frame> withHands = plain.stream().map(frame -> frame.withParts(List.of(hand))).toList();
    Digest expected = new Digest();
    withHands.forEach(expected::add);
    try (OperatorHarness job = new OperatorHarness(folder)) {
      assertThat(job.archive.publish(job.take(withHands), false).orElseThrow().identity())
          .isEqualTo(expected.add("p").add("scene").hex(16))
          .isNotEqualTo(job.archive.publish(job.take(plain), false).orElseThrow().identity());
    }
  }

  @Test
  void aTakeNeverReplacesAnotherAndIsWrittenOnlyOnce() throws Exception {
    try (OperatorHarness job = new OperatorHarness(folder)) {
      TakeRecord first = publish(job, SampleFrames.take("p", "", "scene", 0, 10));
      Map<String, String> before = FolderContents.contents(folder);
      TakeRecord other = publish(job, SampleFrames.take("p", "", "scene", 0, 11));
      assertThat(first.take()).isEqualTo("scene");
      assertThat(other.take()).startsWith("scene-");
      assertThat(publish(job, SampleFrames.take("p", "", "scene", 0, 10))).isEqualTo(first);
      assertThat(publish(job, SampleFrames.take("p", "", "scene", 0, 11))).isEqualTo(other);
      assertThat(FolderContents.contents(folder)).hasSize(6).containsAllEntriesOf(before);
    }
  }

  @Test
  void anyNameStaysInsideTheArchiveAndApartFromTheOthers() throws Exception {
    List<String> names =
        List.of(
            "../x",
            "..",
            ".",
            "/etc/x",
            "a/../../b",
            "CON",
            "nul.txt",
            "a\\b",
            "a:b",
            "a?b",
            "x\0y",
            "end. ",
            ".staging",
            "report.json",
            "é".repeat(400),
            "a%20b",
            "a b",
            "a b/a b.bvh",
            "a#b",
            "歩く");
    Path out = folder.resolve("deep/out");
    Set<String> files = new HashSet<>();
    try (OperatorHarness job =
        new OperatorHarness(
            out, new SettingsBuilder().set("export.formats", "bvh").build(), null)) {
      for (String name : names) {
        TakeRecord take = publish(job, SampleFrames.take(name, "", name, 0, 3));
        assertThat(take.performer()).isEqualTo(name);
        assertThat(take.files().get(0))
            .doesNotContainPattern("(?i)(^|/)(\\.|(con|nul)[./])|[\\\\:?\\x00]");
        files.add("deep/out/" + take.files().get(0));
      }
    }
    assertThat(FolderContents.contents(folder).keySet()).hasSameSizeAs(names).isEqualTo(files);
  }

  @Test
  void damagedStagingIsWaitedForAndThenNamedInTheRecord() throws Exception {
    try (OperatorHarness job = new OperatorHarness(folder)) {
      EndedTake take = job.take(SampleFrames.take("p", 0, 300));
      try (Stream<Path> tree = Files.walk(folder)) {
        Files.write(tree.filter(Files::isRegularFile).findFirst().orElseThrow(), new byte[100]);
      }
      assertThatThrownBy(() -> job.archive.publish(take, false))
          .isInstanceOf(IOException.class)
          .hasMessageContaining("checksum");
      TakeRecord record = job.archive.publish(take, true).orElseThrow().take();
      assertThat(record.frames().used()).isEqualTo(300 - FrameStager.CHUNK_FRAMES);
      assertThat(record.warnings()).anyMatch(warning -> warning.contains("gone"));
    }
  }

  @Test
  void theFramesOfATakeThatCannotBeWrittenAreKept() throws Exception {
    try (OperatorHarness job =
        new OperatorHarness(
            folder, new SettingsBuilder().set("export.formats", "arkit-bvh").build(), null)) {
      assertThatThrownBy(() -> publish(job, SampleFrames.take("p", 0, 10)))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining(".frames.jsonl");
    }
    String kept = FolderContents.contents(folder).keySet().iterator().next();
    assertThat(Files.readAllLines(folder.resolve(kept))).hasSize(10);
  }
}

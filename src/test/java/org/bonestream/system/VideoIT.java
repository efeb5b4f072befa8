package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.Ffmpeg;
import org.bonestream.testing.FolderContents;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.ReferenceData;
import org.bonestream.testing.Scores;
import org.bonestream.video.VideoIndex;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code convert} on videos, with the real models. */
class VideoIT {
  private static final Path SAMPLE = Path.of("sample-videos/salsa/cam0.mp4").toAbsolutePath();

  private static final String FORMATS = "--format=jsonl,landmarks";
  @TempDir Path folder;

  @BeforeEach
  void needsNpmForTheModels() {
    ExternalTools.program("npm");
  }

  private List<JsonNode> takes() throws IOException {
    return new ObjectMapper()
        .readTree(folder.resolve("out/report.json").toFile()).findValues("take").stream()
            .filter(JsonNode::isObject)
            .toList();
  }

  @Test
  void peopleAreFollowedThroughSegmentsAndBadVideosDoNotStopTheRest() throws Exception {
    Path in = Files.createDirectory(folder.resolve("in"));
    Ffmpeg.run(
        "-i",
        SAMPLE,
        "-filter_complex split[a][b];[b]reverse[c];[a][c]concat -frames 230 -g 30 -q:v 2 -c:v mpeg4",
        in.resolve("long.mp4"));
    Ffmpeg.run(
        "-i",
        SAMPLE,
        "-filter_complex split[a][b];[a][b]hstack -frames 30 -q:v 2 -c:v mpeg4",
        in.resolve("pair.mp4"));
    Ffmpeg.run("-f lavfi -i color=gray:size=64x48 -frames 3 -c:v mpeg4", in.resolve("empty.mp4"));
    Files.writeString(in.resolve("broken.mov"), "no video");
    Path pictures = Files.createDirectory(in.resolve("pictures"));
    Ffmpeg.run("-i", SAMPLE, "-frames 32 -q:v 2", pictures.resolve("%d.jpg"));
    Files.delete(pictures.resolve("9.jpg"));
    Files.writeString(pictures.resolve("20.jpg"), "no picture");
    assertThat(VideoIndex.of(in.resolve("long.mp4")).segments()).hasSize(2);
    try (JavaProcess convert =
        JavaProcess.finish(
            folder, "convert", "in", "--detector=lite", FORMATS, "--parallelism=2")) {
      assertThat(convert.exitStatus()).as(convert.errors()).isEqualTo(1);
      assertThat(convert.errors())
          .contains(
              "empty.mp4: nobody is in view",
              "broken.mov: cannot be read as MP4",
              "1 picture left out: in/pictures/20.jpg",
              "30 fps, assumed")
          .doesNotContain("XNNPACK", "world", "timestamp_us");
    }
    assertThat(takes())
        .extracting(take -> take.path("performer").asText() + " " + take.at("/frames/written"))
        .containsExactlyInAnyOrder("long 230", "pair/person1 30", "pair/person2 30", "pictures 32");
    assertThat(folder.resolve("out/.staging")).doesNotExist();
    try (JavaProcess again =
        JavaProcess.finish(folder, "convert", "in", "--detector=lite", FORMATS)) {
      assertThat(again.output()).contains("3 skipped");
      assertThat(again.errors()).contains("detecting people in 3 images");
    }
    try (JavaProcess saved = JavaProcess.finish(folder, "convert", "out", "--out=again", FORMATS)) {
      assertThat(saved.exitStatus()).as(saved.errors()).isZero();
      assertThat(saved.errors()).doesNotContain("detecting");
    }
    assertThat(FolderContents.contents(folder.resolve("again")))
        .hasSize(8)
        .isEqualTo(FolderContents.contents(folder.resolve("out")));
  }

  /**
   * Each job on a cluster has a class loader of its own, and must load the native libraries again.
   */
  @Test
  void aClusterDetectsInOneJobAfterAnotherToTheSameBytes() throws Exception {
    assumeTrue(
        System.getProperty("bonestream.jar") != null,
        "skipped: a cluster needs the built jar, as under mvn verify");
    Path clip =
        Ffmpeg.run("-i", SAMPLE, "-frames 10 -q:v 2 -c:v mpeg4", folder.resolve("clip.mp4"));
    try (FlinkCluster cluster = new FlinkCluster(folder.resolve("flink"))) {
      Map<String, String> embedded = converted(clip, "embedded");
      cluster.awaitUp();
      // With two TaskManagers, one of them gets a second job.
      for (int job = 0; job < 3; job++) {
        assertThat(converted(clip, "cluster" + job, "--cluster=" + cluster.address()))
            .hasSize(3)
            .isEqualTo(embedded);
      }
    }
  }

  private Map<String, String> converted(Path video, String out, String... flags) throws Exception {
    try (JavaProcess convert =
        JavaProcess.finish(
            folder,
            Stream.concat(
                    Stream.of(
                        "convert",
                        video,
                        "--detector=lite",
                        "--format=bvh,landmarks,overlay",
                        "--out",
                        out),
                    Stream.of(flags))
                .toArray())) {
      assertThat(convert.exitStatus()).as(convert.errors()).isZero();
    }
    return FolderContents.contents(folder.resolve(out));
  }

  @Test
  @Tag(ReferenceData.TAG)
  void camerasSideBySideScoreLikeTheirRecordedLandmarks() throws Exception {
    Path clip = Files.createDirectory(folder.resolve("salsa-a"));
    for (String camera : List.of("cam0", "cam1", "cam2")) {
      Files.copy(SAMPLE.resolveSibling(camera + ".mp4"), clip.resolve(camera + ".mp4"));
    }
    try (JavaProcess convert = JavaProcess.finish(folder, "convert", "salsa-a", "--format=bvh")) {
      assertThat(convert.exitStatus()).as(convert.errors()).isZero();
    }
    Path recorded = ReferenceData.path("benchmark-views/salsa-a");
    InProcessConverter.convert(
        recorded.resolve("cam0.jsonl"),
        recorded.resolve("cam1.jsonl"),
        recorded.resolve("cam2.jsonl"),
        "--out",
        folder.resolve("recorded"));
    System.out.printf(
        "direction: %.2f from video, %.2f recorded%n", direction("out"), direction("recorded"));
    assertThat(direction("out")).isCloseTo(direction("recorded"), within(1.5));
  }

  private double direction(String archive) throws Exception {
    return Scores.of("benchmark-views", folder.resolve(archive), "bvh")
        .required("mean")
        .required("direction")
        .asDouble();
  }
}

package org.bonestream.video;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.bonestream.common.BadInputException;
import org.bonestream.testing.Ffmpeg;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VideoDecoderTest {
  private static final String PATTERN = "-f lavfi -i testsrc2=size=64x48:rate=30";

  @TempDir Path folder;

  private record Shown(long timestampUs, int width, int height, byte[] rgb) {}

  private static List<Shown> decode(Path file) {
    return decode(file, 1);
  }

  /** The segments are dealt to so many readers in turn, as to a job's tasks. */
  private static List<Shown> decode(Path file, int readers) {
    List<FootageSegment> segments = VideoIndex.of(file).segments();
    List<Shown> images = new ArrayList<>();
    for (int first = 0; first < readers; first++) {
      try (SegmentReader reader = new SegmentReader()) {
        for (int i = first; i < segments.size(); i += readers) {
          long fromUs = segments.get(i).fromUs();
          reader.read(
              segments.get(i),
              image -> {
                if (image.timestampUs() >= fromUs) {
                  images.add(shown(image));
                }
              });
        }
      }
    }
    images.sort(Comparator.comparingLong(Shown::timestampUs));
    return images;
  }

  private static Shown shown(RgbImage image) {
    byte[] rgb = new byte[3 * image.width() * image.height()];
    for (int i = 0; i < rgb.length; i++) {
      rgb[i] = (byte) image.value(i / 3 % image.width(), i / 3 / image.width(), i % 3);
    }
    return new Shown(image.timestampUs(), image.width(), image.height(), rgb);
  }

  private void assertAsAPlayerShows(Path file) throws Exception {
    byte[] expected =
        Files.readAllBytes(
            Ffmpeg.run(
                "-i",
                file,
                "-fps_mode passthrough -f rawvideo -pix_fmt rgb24",
                folder.resolve("shown.rgb")));
    List<Shown> images = decode(file);
    int size = images.get(0).rgb.length;
    assertThat(expected).hasSize(size * images.size());
    for (int frame = 0; frame < images.size(); frame++) {
      double difference = 0;
      for (int i = 0; i < size; i++) {
        difference +=
            Math.abs((images.get(frame).rgb[i] & 0xff) - (expected[frame * size + i] & 0xff));
      }
      assertThat(difference / size).as("frame %d", frame).isLessThan(1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "90", "-90", "180", "0 -display_hflip", "90 -display_hflip"})
  void theRotationTagIsFollowed(String rotation) throws Exception {
    Path plain = Ffmpeg.run(PATTERN, "-frames 3 -c:v png", folder.resolve("plain.mov"));
    assertAsAPlayerShows(
        Ffmpeg.run(
            "-display_rotation " + rotation + " -i",
            plain,
            "-c copy",
            folder.resolve("a: turned é.mov")));
  }

  @ParameterizedTest
  @CsvSource({
    "mp4, mpeg4 -bf 2",
    "mkv, mpeg4 -bf 2",
    "mov, libopenh264",
    "webm, libvpx-vp9 -deadline realtime"
  })
  void segmentsGiveEveryImageOnce(String container, String codec) throws Exception {
    Path file =
        Ffmpeg.run(PATTERN, "-frames 700 -g 45 -c:v " + codec, folder.resolve("long." + container));
    VideoIndex index = VideoIndex.of(file);
    assertThat(index.segments()).hasSizeGreaterThan(2);
    assertThat(index.frames()).isEqualTo(700);
    assertThat(index.warning()).isEmpty();
    assertAsAPlayerShows(file);
  }

  @ParameterizedTest
  @CsvSource({"mp4, libopenh264 -g 9999, 1", "mkv, mpeg4 -bf 2 -g 500 -sc_threshold 1000000000, 3"})
  void aVideoWithFewKeyframesIsSharedOutToo(String container, String codec, int keyframes)
      throws Exception {
    Path file =
        Ffmpeg.run(PATTERN, "-frames 1400 -c:v " + codec, folder.resolve("long." + container));
    List<FootageSegment> segments = VideoIndex.of(file).segments();
    assertThat(segments).hasSize(5);
    assertThat(segments.stream().map(each -> ((VideoSegment) each).keyframeTicks()).distinct())
        .hasSize(keyframes);
    assertAsAPlayerShows(file);
    List<Integer> expected = decode(file).stream().map(each -> Arrays.hashCode(each.rgb)).toList();
    for (int readers : new int[] {2, 5}) {
      assertThat(decode(file, readers).stream().map(each -> Arrays.hashCode(each.rgb)))
          .isEqualTo(expected);
    }
    try (ImageStream late = new VideoFile(file.toString()).from(45_000_000).open()) {
      assertThat(late.next())
          .extracting(RgbImage::timestampUs)
          .matches(us -> us > 35e6 && us <= 45e6);
    }
  }

  /** Once the file is gone, only a decoder that is still open can give images. */
  @Test
  void aReaderDoesNotGoBackToTheKeyframeForEachSegment() throws Exception {
    Path file =
        Ffmpeg.run(PATTERN, "-frames 1400 -c:v libopenh264 -g 9999", folder.resolve("long.mp4"));
    List<FootageSegment> segments = VideoIndex.of(file).segments();
    Set<Long> times = new HashSet<>();
    try (SegmentReader reader = new SegmentReader()) {
      for (int i = 0; i < segments.size(); i++) {
        if (i == 2) {
          Files.delete(file);
        }
        reader.read(segments.get(i), image -> times.add(image.timestampUs()));
      }
    }
    assertThat(times).hasSize(1400);
  }

  @Test
  void aVariableRateKeepsItsTrueTimes() throws Exception {
    Path file =
        Ffmpeg.run(
            PATTERN,
            "-frames 4 -vf setpts=N*N*3 -fps_mode passthrough -c:v mpeg4",
            folder.resolve("uneven.mp4"));
    assertThat(decode(file))
        .extracting(Shown::timestampUs)
        .containsExactly(0L, 100_000L, 400_000L, 900_000L);
  }

  @Test
  void pixelsAreMadeSquare() throws Exception {
    assertThat(
            decode(
                    Ffmpeg.run(
                        PATTERN, "-frames 1 -vf setsar=3/2 -c:v mpeg4", folder.resolve("wide.mp4")))
                .get(0))
        .extracting(Shown::width, Shown::height)
        .containsExactly(96, 48);
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp4", "mkv"})
  void aVideoThatIsCutOffGivesItsStartAndAWarning(String container) throws Exception {
    Path file =
        Ffmpeg.run(
            PATTERN,
            "-frames 300 -c:v mpeg4 -movflags +faststart",
            folder.resolve("cut." + container));
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) / 2));
    assertThat(VideoIndex.of(file).warning()).contains("cut off after", "of 10.0 s");
    assertThat(decode(file)).hasSizeBetween(100, 200);
  }

  @Test
  void whatIsNoUsableVideoGetsOneClearLine() throws Exception {
    Path real = Ffmpeg.run(PATTERN, "-frames 30 -c:v mpeg4", folder.resolve("real.mp4"));
    Map.of(
            Ffmpeg.run("-f lavfi -i sine=duration=0.1", folder.resolve("sound.mp4")),
            "no video stream",
            Ffmpeg.run(
                "-f lavfi -i color=size=8200x16 -frames 1 -c:v png", folder.resolve("huge.mov")),
            "over the limit of 8192",
            Files.write(
                folder.resolve("unfinished.mp4"), Arrays.copyOf(Files.readAllBytes(real), 2000)),
            "cut off before its index",
            Files.writeString(folder.resolve("list.mp4"), "ffconcat version 1.0\nfile real.mp4\n"),
            "cannot be read as MP4")
        .forEach(
            (file, cause) ->
                assertThatThrownBy(() -> VideoIndex.of(file))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll(file.toString(), cause)
                    .hasMessageNotContaining("\n"));
  }

  @Test
  void damageEndsInImagesOrARefusal() throws Exception {
    byte[] whole =
        Files.readAllBytes(
            Ffmpeg.run(PATTERN, "-frames 20 -c:v libopenh264", folder.resolve("whole.mp4")));
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < 150; round++) {
      byte[] damaged = whole.clone();
      for (int i = 0; i < 12; i++) {
        damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      }
      try {
        decode(Files.write(folder.resolve("damaged.mp4"), damaged));
      } catch (BadInputException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 100);
  }
}

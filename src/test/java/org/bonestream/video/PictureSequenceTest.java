package org.bonestream.video;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;
import org.bonestream.testing.Ffmpeg;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PictureSequenceTest {
  private static final String PATTERN = "-f lavfi -i testsrc2=size=64x48:rate=30";
  @TempDir Path folder;

  private PictureSequence pictures(String suffix, String numbers) {
    return new PictureSequence(folder.toString(), "f", suffix, numbers, 1000);
  }

  private static double difference(RgbImage image, byte[] expected) {
    assertThat(expected).hasSize(3 * image.width() * image.height());
    return IntStream.range(0, expected.length)
        .map(
            i ->
                Math.abs(
                    image.value(i / 3 % image.width(), i / 3 / image.width(), i % 3)
                        - (expected[i] & 0xff)))
        .average()
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({
    ".jpg, yuvj444p -q:v 1",
    ".png, rgba",
    ".png, rgb48be",
    ".png, gray",
    ".bmp, bgr24",
    ".tif, rgb24",
    ".webp, bgra -lossless 1 -c:v libwebp",
    ".webp, yuv420p -c:v libwebp"
  })
  void eachKindShowsItsColours(String suffix, String encoding) throws Exception {
    Path file =
        Ffmpeg.run(PATTERN, "-frames 1 -pix_fmt " + encoding, folder.resolve("f1" + suffix));
    Path shown = Ffmpeg.run("-i", file, "-f rawvideo -pix_fmt rgb24", folder.resolve("shown"));
    assertThat(PictureFormat.header(Files.readAllBytes(file)))
        .extracting(PictureFormat.Header::width, PictureFormat.Header::height)
        .containsExactly(64L, 48L);
    try (ImageStream images = pictures(suffix, "1").from(0).open()) {
      assertThat(difference(images.next(), Files.readAllBytes(shown))).isLessThan(3);
    }
  }

  /** The corners that EXIF 2.32 puts the stored top left and top right in, as x and y. */
  @Test
  void everyExifOrientationIsFollowed() throws Exception {
    List<String> corners = List.of("0010", "1000", "1101", "0111", "0001", "1011", "1110", "0100");
    byte[] plain =
        Files.readAllBytes(
            Ffmpeg.run(
                "-f lavfi -i color=black:size=64x48,drawbox=0:0:16:16:red:fill,drawbox=48:0:16:16:blue:fill -frames 1",
                folder.resolve("plain.jpg")));
    for (int orientation = 1; orientation <= 8; orientation++) {
      ByteBuffer file = ByteBuffer.allocate(plain.length + 36).put(plain, 0, 2).putInt(0xffe10022);
      file.put("Exif\0\0MM\0*".getBytes(StandardCharsets.US_ASCII)).putInt(8).putShort((short) 1);
      file.putInt(0x01120003).putInt(1).putInt(orientation << 16).putInt(0);
      Files.write(folder.resolve("f1.jpg"), file.put(plain, 2, plain.length - 2).array());
      try (ImageStream images = pictures(".jpg", "1").from(0).open()) {
        RgbImage image = images.next();
        int[] at = corners.get(orientation - 1).chars().map(digit -> digit - '0').toArray();
        assertThat(image.width()).isEqualTo(orientation > 4 ? 48 : 64);
        assertThat(image.value(at[0] * (image.width() - 1), at[1] * (image.height() - 1), 0))
            .as("red in %d", orientation)
            .isGreaterThan(200);
        assertThat(image.value(at[2] * (image.width() - 1), at[3] * (image.height() - 1), 2))
            .as("blue in %d", orientation)
            .isGreaterThan(200);
      }
    }
  }

  @Test
  void segmentsGiveEveryPictureOnceAndCountDamageOnce() throws Exception {
    Ffmpeg.run(PATTERN, "-frames 450", folder.resolve("f%d.jpg"));
    // This one is also in the lead-in of the second segment.
    Path cut = folder.resolve("f195.jpg");
    Files.write(cut, Arrays.copyOf(Files.readAllBytes(cut), (int) Files.size(cut) * 2 / 3));
    Files.delete(folder.resolve("f300.jpg"));
    VideoIndex index =
        pictures(
                ".jpg",
                IntStream.rangeClosed(1, 450)
                    .mapToObj(String::valueOf)
                    .collect(Collectors.joining(" ")))
            .index();
    List<Long> numbers = new ArrayList<>();
    Damage damage = Damage.NONE;
    for (FootageSegment segment : index.segments()) {
      try (ImageStream images = segment.open()) {
        for (RgbImage image = images.next(); image != null; image = images.next()) {
          if (image.timestampUs() >= segment.fromUs()) {
            numbers.add(image.timestampUs() / 1000);
          }
        }
        damage = damage.plus(images.damage());
      }
    }
    assertThat(index.segments()).hasSize(3);
    assertThat(numbers).hasSize(448).isSorted().doesNotHaveDuplicates().doesNotContain(195L, 300L);
    assertThat(damage)
        .isEqualTo(new Damage(2, cut + ": it is damaged or cut off, and cannot be decoded"));
  }

  @Test
  void aPictureOverTheLimitIsRefusedByItsHeaderAlone() throws Exception {
    byte[] whole = Files.readAllBytes(Ffmpeg.run(PATTERN, "-frames 1", folder.resolve("f1.png")));
    Files.write(
        folder.resolve("f1.png"),
        ByteBuffer.wrap(Arrays.copyOf(whole, 24)).putInt(16, 100_000).array());
    try (ImageStream images = pictures(".png", "1").from(0).open()) {
      assertThat(images.next()).isNull();
      assertThat(images.damage().firstCause()).contains("100000x48 is over the limit of 8192");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {".jpg", ".png", ".bmp", ".tif", ".webp"})
  void damageEndsInAnImageOrARefusal(String suffix) throws Exception {
    byte[] whole =
        Files.readAllBytes(Ffmpeg.run(PATTERN, "-frames 1", folder.resolve("f" + suffix)));
    Random random = new Random(1);
    int refused = 0;
    try (PictureDecoder decoder = new PictureDecoder()) {
      for (int round = 0; round < 100; round++) {
        byte[] damaged = Arrays.copyOf(whole, round % 4 == 0 ? 1 + round : whole.length);
        for (int i = 0; i < 2; i++) {
          damaged[random.nextInt(Math.min(200, damaged.length))] = (byte) random.nextInt();
        }
        try {
          decoder.decode(damaged, 0);
        } catch (BadInputException e) {
          refused++;
        }
      }
    }
    assertThat(refused).isGreaterThanOrEqualTo(25);
  }
}

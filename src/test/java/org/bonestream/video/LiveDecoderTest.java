package org.bonestream.video;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.bonestream.testing.Ffmpeg;
import org.bonestream.testing.RtspServer;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LiveDecoderTest {
  private static final String PATTERN =
      "-f lavfi -i testsrc2=size=64x48:rate=25 -frames 100 -q:v 2";
  private static final long START_US = 1_800_000_000_000_000L;
  private static final long STEP_US = 40_000;

  @TempDir Path folder;

  private static LiveDecoder open(Object source) {
    return new LiveDecoder(LiveSource.parse(source.toString(), "", 0), () -> false);
  }

  @Test
  void aFileGivesEachImageWhenItIsDue() throws Exception {
    AtomicLong clock = new AtomicLong(START_US);
    try (LiveDecoder live =
        open(Ffmpeg.run(PATTERN, "-c:v mpeg4 -output_ts_offset 7", folder.resolve("a.mkv")))) {
      live.start(clock::get, START_US);
      for (int image = 0; image < 10; image++) {
        assertThat(Objects.requireNonNull(live.next()).timestampUs()).isEqualTo(clock.get());
        clock.addAndGet(STEP_US);
      }
      assertThat(live.skipped()).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"mpeg4 -g 30", "mpeg4 -g 300 -bf 2", "mjpeg"})
  void aSlowCallerGetsTheNewestImageWhole(String codec) throws Exception {
    Path file = Ffmpeg.run(PATTERN, "-c:v " + codec, folder.resolve("a.mp4"));
    Map<Long, Integer> expected = new HashMap<>();
    try (VideoDecoder all = new VideoDecoder(VideoSegment.whole(file.toString()))) {
      for (RgbImage image = all.next(); image != null; image = all.next()) {
        expected.put(START_US + image.timestampUs(), Arrays.hashCode(image.bytes()));
      }
    }
    AtomicReference<Thread> reader = new AtomicReference<>(Thread.currentThread());
    try (LiveDecoder live = open(file)) {
      live.start(
          () -> {
            reader.set(Thread.currentThread());
            return Long.MAX_VALUE;
          },
          START_US);
      Waiting.until("all packets have come", () -> !reader.get().isAlive());
      List<Long> given = new ArrayList<>();
      for (RgbImage image = live.next(); image != null; image = live.next()) {
        assertThat(Arrays.hashCode(image.bytes())).isEqualTo(expected.get(image.timestampUs()));
        given.add(image.timestampUs());
      }
      assertThat(given).hasSizeLessThan(4).endsWith(START_US + 99 * STEP_US);
      assertThat(live.skipped()).isEqualTo(100 - given.size());
    }
  }

  @Test
  void aStreamsClockLosesItsJitterAndFollowsDriftAndRestarts() {
    StreamClock clock = new StreamClock();
    Random random = new Random(1);
    for (int image = 0; image < 90_000; image++) {
      long trueUs = START_US + image * STEP_US;
      // The camera is slow by 200 ppm, which is 0.7 s in this hour, and starts again half-way.
      long sourceUs = (image % 45_000) * (STEP_US - 8);
      long localUs = clock.toLocalUs(sourceUs, trueUs + random.nextInt(100_000));
      assertThat(localUs - trueUs).isBetween(-2_000L, image % 45_000 < 128 ? 100_000 : 15_000L);
    }
  }

  @Test
  void aStreamKeepsItsPasswordAndItsOneAddress() throws Exception {
    Path video = Ffmpeg.run(PATTERN, "-c:v mpeg4 -g 5", folder.resolve("a.mp4"));
    try (ServerSocketChannel elsewhere =
            ServerSocketChannel.open()
                .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        RtspServer server = new RtspServer(folder, video, elsewhere.socket().getLocalPort())) {
      server.start();
      assertThatThrownBy(() -> open(server.address("wrong-guess", "camera")))
          .hasMessageContaining("refuses the user or the password")
          .hasMessageNotContaining("wrong-guess");
      assertThatThrownBy(() -> open(server.address(RtspServer.PASSWORD, "moved")))
          .hasMessageContaining("redirects to another address");
      elsewhere.configureBlocking(false);
      assertThat(elsewhere.accept()).as("a connection to where it redirects").isNull();

      try (LiveDecoder live = open(server.address(RtspServer.PASSWORD, "camera"))) {
        live.start(() -> System.nanoTime() / 1000, 0);
        assertThat(Objects.requireNonNull(live.next()).width()).isEqualTo(64);
        server.kill();
        assertThatThrownBy(() -> Waiting.until("the loss is noticed", () -> live.next() == null))
            .hasMessageMatching("rtsp://127.0.0.1:\\d+: it stopped sending images .*");
      }
    }
  }

  @Test
  void aServerThatNeverAnswersDoesNotHoldUpAStop() throws Exception {
    try (ServerSocketChannel mute =
        ServerSocketChannel.open()
            .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
      LiveSource source =
          LiveSource.parse("rtsp://127.0.0.1:" + mute.socket().getLocalPort(), "", 0);
      AtomicLong asked = new AtomicLong();
      assertThatThrownBy(() -> new LiveDecoder(source, () -> asked.incrementAndGet() > 5))
          .hasMessageContaining("the stream cannot be opened");
      assertThat(asked.get()).isBetween(6L, 10L);
    }
  }
}

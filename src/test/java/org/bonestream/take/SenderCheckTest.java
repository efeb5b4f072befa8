package org.bonestream.take;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.TimestampCheck;
import org.bonestream.settings.Settings;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@link TimestampCheck} in front of the job: they agree, and each frame has one fate. */
class SenderCheckTest implements TimestampCheck.Receiver<Frame> {
  private final TimestampCheck<Frame> check =
      new TimestampCheck<>(Settings.DEFAULTS.takes().jumpUs());
  private final List<Frame> toJob = new ArrayList<>();
  private final List<String> told = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private int rejected;

  @Override
  public void pass(Frame frame) {
    toJob.add(frame);
  }

  @Override
  public void reject(Frame frame, String cause) {
    rejected++;
    told.add(cause);
  }

  @Override
  public void passForRejection(Frame frame, String cause) {
    toJob.add(frame);
    told.add(cause);
  }

  @Override
  public void warn(String warning) {
    warnings.add(warning);
  }

  private static List<Frame> frames(String camera, int count, double step) {
    return IntStream.range(0, count)
        .mapToObj(i -> new Frame("p", camera, "", Math.round(i * step), SampleFrames.boxer(i)))
        .toList();
  }

  private void send(List<Frame> frames, int perRequest) {
    for (int i = 0; i < frames.size(); i++) {
      check.add(frames.get(i), frames.get(i), this);
      if ((i + 1) % perRequest == 0 || i + 1 == frames.size()) {
        check.flush(this);
      }
    }
  }

  private FakeSessionContext job() throws IOException {
    return new FakeSessionContext().withoutPoses().send(toJob).end();
  }

  @ParameterizedTest
  @CsvSource({"33.3, milliseconds", "0.0333, in seconds", "33333333, nanoseconds"})
  void eachFrameIsRejectedOnceAndTheSenderIsTold(double step, String unit) throws IOException {
    for (int count : List.of(5, 16, 17, 31, 145)) {
      for (int perRequest : List.of(1, 2, 7, 16, 30, 1000)) {
        SenderCheckTest sender = new SenderCheckTest();
        sender.send(frames("", count, step), perRequest);
        sender.send(List.of(Frame.end("p", "")), 1);
        FakeSessionContext job = sender.job();
        assertThat(job.takes).isEmpty();
        assertThat(sender.rejected + job.rejects.size())
            .as("%d in %ds", count, perRequest)
            .isEqualTo(count);
        assertThat(count < 16 ? sender.warnings : sender.told)
            .isNotEmpty()
            .allSatisfy(cause -> assertThat(cause).contains("timestamp_us", unit));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {16, 150})
  void aRefusedBodyCanBeSentAgainAtOnceInMicroseconds(int count) throws IOException {
    send(frames("", count, 33.3), 1000);
    send(frames("", count, 33_333), 1000);
    assertThat(rejected).isEqualTo(count);
    assertThat(toJob).containsExactlyElementsOf(frames("", count, 33_333));
    assertThat(job().takeSizes()).containsExactly(count);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 20, 1000})
  void burstsCopiesAndOtherCamerasAreNotRefused(int perRequest) {
    List<Frame> good = new ArrayList<>(Collections.nCopies(20, frames("good", 1, 0).get(0)));
    for (int i = 1; i < 200; i++) {
      long us = good.get(good.size() - 1).timestampUs() + (i > 20 && i < 150 ? 33 : 33_333);
      good.add(new Frame("p", "good", "", us, SampleFrames.boxer(i)));
    }
    send(SampleFrames.interleaved(List.of(good, frames("bad", 50, 33.3))), perRequest);
    assertThat(toJob).filteredOn(frame -> frame.camera().equals("good")).isEqualTo(good);
    assertThat(told.size()).isBetween(35, 50);
  }

  @Test
  void aClockThatStartsAgainIsJudgedAgain() {
    send(frames("", 150, 33_333), 1000);
    send(frames("", 150, 33.3), 1000);
    assertThat(rejected).isEqualTo(150);
  }

  @Test
  void nanosecondsThatTheJobAcceptsOnlyDrawAWarning() throws IOException {
    send(frames("", 150, 1e9 / 240), 1);
    assertThat(told).isEmpty();
    assertThat(warnings).singleElement().asString().contains("nanoseconds");
    assertThat(job().takeSizes()).containsExactly(150);
  }
}

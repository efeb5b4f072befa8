package org.bonestream.acquisition;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.detect.DetectedFrame;
import org.bonestream.detect.DetectedPose;
import org.junit.jupiter.api.Test;

/** Who is sent as the performer. Each person's depth is their number, which shows who was sent. */
class TakeSenderTest {
  private final List<Frame> sent = new ArrayList<>();
  private final HeardMessages heard = new HeardMessages();
  private final TakeSender sender = new TakeSender("ada", "run", sent::add, heard);
  private long us;

  /** Upright, with the hips {@code x} metres from the left of a square image that is 6 m wide. */
  private static DetectedPose person(int number, double x, double size) {
    DetectedPose pose = new DetectedPose(new float[4 * 33], new float[4 * 33]);
    for (int point = 0; point < 33; point++) {
      pose.world()[4 * point + 1] = (point - 16) / 20f;
      pose.world()[4 * point + 2] = number;
      pose.image()[4 * point] = (float) (x / 6);
      pose.image()[4 * point + 1] = (float) (0.5 + size * pose.world()[4 * point + 1] / 6);
    }
    return pose;
  }

  /** At ten images a second. */
  private void show(int images, DetectedPose... people) {
    for (int image = 0; image < images; image++) {
      us += 100_000;
      sender.send("front", new DetectedFrame(us, 600, 600, List.of(people)));
    }
  }

  /** The front camera's runs of equal messages, such as {@code run:1} for person 1 in that take. */
  private List<String> runs() {
    List<String> runs = new ArrayList<>();
    for (Frame frame : sent) {
      String text = "end " + frame.camera();
      if (frame.data() instanceof Frame.Landmarks landmarks) {
        text =
            frame.take()
                + ":"
                + (landmarks.world().length == 0 ? "nobody" : (int) landmarks.world()[2]);
      }
      if (!frame.camera().equals("side")
          && (runs.isEmpty() || !runs.get(runs.size() - 1).equals(text))) {
        runs.add(text);
      }
    }
    return runs;
  }

  @Test
  void theLargestPersonIsKeptToWhileOthersPass() {
    show(10, person(2, 1, 0.7), person(1, 3, 1));
    for (int step = 0; step < 40; step++) {
      show(1, person(2, 1 + 0.1 * step, 0.7 + 0.02 * step), person(1, 3, 1));
    }
    sender.end("front");

    assertThat(runs()).containsExactly("run:1", "end front");
    assertThat(heard.lines)
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .contains("front at 0.7 s: another person", "ada is 50% of the way"),
            line -> assertThat(line).contains("warning", "somebody passes close to ada"));
  }

  @Test
  void aBystanderIsNeverTakenForThePerformer() {
    show(10, person(1, 3, 1), person(2, 1, 0.9));
    show(3, person(2, 1, 0.9));
    show(3, person(2, 1, 0.9), person(1, 3.2, 1));
    for (int step = 0; step < 100; step++) {
      show(1, person(2, 1 + 0.03 * step, 0.9));
    }

    assertThat(runs()).containsExactly("run:1", "run:nobody", "run:1", "run:nobody");
  }

  @Test
  void afterALossAmongOthersANewTakeBegins() {
    show(10, person(1, 3, 1), person(2, 1, 0.9));
    show(30, person(2, 1, 0.9), person(3, 5, 1));

    assertThat(runs()).containsExactly("run:1", "run:nobody", "end ", "run-2:3");
    assertThat(heard.lines).anyMatch(line -> line.contains("a new take begins"));
  }

  @Test
  void theTakeGoesOnWhileAnotherCameraHasThePerformer() {
    show(10, person(1, 3, 1), person(2, 1, 0.9));
    sender.send("side", new DetectedFrame(us, 600, 600, List.of(person(1, 2, 1))));
    show(30, person(3, 5, 1));

    assertThat(runs()).containsExactly("run:1", "run:nobody", "run:3");
    assertThat(heard.lines)
        .anyMatch(line -> line.contains("warning: front at 3.0 s: this camera lost ada"));
  }

  @Test
  void somebodyAloneMayLeaveAndReturnAndTheUserIsTold() {
    show(10, person(1, 3, 1));
    show(2, person(1, 3, 1), person(9, 1, 0.5));
    show(2);
    show(2, person(1, 3, 1));
    assertThat(heard.lines).isEmpty();
    show(50);
    show(10, person(1, 5, 1));

    assertThat(runs()).containsExactly("run:1", "run:nobody", "run:1", "run:nobody", "run:1");
    assertThat(heard.lines)
        .containsExactly("front at 6.6 s: somebody is in view again, and is taken for ada");
  }
}

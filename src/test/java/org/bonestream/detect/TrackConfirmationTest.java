package org.bonestream.detect;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.ReferenceData;
import org.bonestream.video.VideoIndex;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class TrackConfirmationTest {
  private final List<DetectedFrame> out = new ArrayList<>();
  private final TrackConfirmation confirmation = new TrackConfirmation(out::add);

  private void follow(double... scores) {
    TrackConfirmation.TrackEvidence track = new TrackConfirmation.TrackEvidence();
    DetectedPose pose = new DetectedPose(new float[0], new float[0]);
    for (double score : scores) {
      track.add(score);
      confirmation.add(new DetectedFrame(0, 1, 1, List.of(pose)), List.of(track));
    }
  }

  private List<Integer> people() {
    return out.stream().map(frame -> frame.people().size()).toList();
  }

  @Test
  void aConfirmedTrackKeepsItsDoubtfulFramesBeforeAndAfter() {
    follow(0.2, 0.2, 0.7, 0.7, 0.1, 0.1);
    assertThat(people()).isEqualTo(Collections.nCopies(6, 1));
  }

  @Test
  void aTrackThatEndsUnconfirmedIsLeftOutAndCounted() {
    follow(0.6, 0.4, 0.6);
    assertThat(out).isEmpty();
    follow(0.9);
    follow(0.5);
    confirmation.finish();
    assertThat(people()).containsExactly(0, 0, 0, 1, 0);
    assertThat(out).extracting(DetectedFrame::unconfirmed).containsExactly(1, 1, 1, 0, 1);
  }

  @Test
  @Tag(ReferenceData.TAG)
  void aFilmsTitleIsNobody() {
    ExternalTools.program("npm");
    new InProcessDetections(DetectorSize.LITE, "")
        .read(
            VideoIndex.of(ReferenceData.path("data/video/face_then_nobody.mov")).segments().get(0),
            out::add,
            note -> {});
    assertThat(people().subList(0, 72)).containsOnly(1);
    assertThat(people().subList(72, 169)).containsOnly(0);
  }
}

package org.bonestream.solve.body;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.PosePart;
import org.bonestream.skeleton.PosePart.ImuFeatures;
import org.bonestream.solve.SyntheticCamera;
import org.bonestream.solve.TruePose;
import org.junit.jupiter.api.Test;

class TwistShareTest {
  @Test
  void movingATwistKeepsThePosesOptionalParts() {
    PosePart part = new ImuFeatures(new float[ImuFeatures.COUNT]);
    Pose pose = TruePose.tPose().rotateX(Bone.LEFT_HAND, 80).pose().withParts(List.of(part));
    Pose result = new TwistShare(0.5).apply(pose);
    assertThat(SyntheticCamera.degrees(pose, result, Bone.LEFT_LOWER_ARM))
        .isCloseTo(40, within(0.1));
    assertThat(result.parts()).containsExactly(part);
  }
}

package org.bonestream.train.corpus;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.bonestream.skeleton.Bone;
import org.bonestream.solve.SyntheticMotion;
import org.bonestream.solve.TruePose;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;

class CameraPlacementTest {
  private final SplitMix64 random = new SplitMix64(1);
  private final Vector3d[] joints = TruePose.BODY.positions(SyntheticMotion.WALK.poses(30).get(0));

  private List<CorpusCamera> cameras(boolean overhead) {
    return Stream.generate(
            () ->
                CameraPlacement.choose(
                    random, new Vector3d[][] {joints}, new Quaterniond(), overhead))
        .limit(200)
        .toList();
  }

  private boolean sees(CorpusCamera camera, Bone bone) {
    Vector3d pixel = camera.project(joints[bone.ordinal()]);
    return pixel.z > 0
        && pixel.x > 0
        && pixel.y > 0
        && pixel.x < camera.width()
        && pixel.y < camera.height();
  }

  @Test
  void everyCameraSeesTheHeadAndAboutOneInSixMissesTheFeet() {
    assertThat(cameras(false))
        .allMatch(camera -> sees(camera, Bone.HEAD))
        .filteredOn(camera -> !sees(camera, Bone.LEFT_FOOT))
        .hasSizeBetween(22, 45);
  }

  @Test
  void anOverheadCameraIsHighAndWideAndSeesTheWholeBody() {
    for (CorpusCamera camera : cameras(true)) {
      assertThat(-camera.worldToCamera().transformInverse(new Vector3d(camera.translation())).y)
          .isBetween(2.0, 3.0);
      assertThat(
              Math.toDegrees(
                  2
                      * Math.atan(
                          Math.hypot(camera.width(), camera.height()) / 2 / camera.focalPx())))
          .isBetween(80.0, 105.0);
      assertThat(Bone.ALL).allMatch(bone -> sees(camera, bone));
    }
  }
}

package org.bonestream.export;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.OutputStream;
import java.util.List;
import org.bonestream.common.BadInputException;
import org.bonestream.export.text.TextBuffer;
import org.bonestream.skeleton.ArkitJoints;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.PosePart;
import org.bonestream.skeleton.Skeleton;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** No format passes NaN or infinity off as a number. */
class NotFiniteTest {
  static List<String> formats() {
    // Landmarks hold no motion, and their missing points are NaN.
    return OutputFormat.names().stream().filter(name -> !name.equals("landmarks")).toList();
  }

  @ParameterizedTest
  @MethodSource("formats")
  void theTakeFailsWithTheCause(String format) {
    String layout = OutputFormat.named(format).layout();
    for (float value : new float[] {Float.NaN, Float.POSITIVE_INFINITY, Float.NEGATIVE_INFINITY}) {
      Pose pose = Pose.rest(0, Skeleton.STANDARD);
      pose.root()[0] = value;
      float[] features = new float[PosePart.ImuFeatures.COUNT];
      features[5] = value;
      List<PosePart> parts =
          List.of(
              new PosePart.ImuFeatures(features),
              new PosePart.ArkitRotations(new float[4 * ArkitJoints.COUNT]));
      Skeleton skeleton = new Skeleton(Skeleton.STANDARD.rest(), new double[3 * ArkitJoints.COUNT]);
      Motion motion =
          new Motion("p", "t", layout, skeleton, 1, 1.0 / 30, List.of(pose.withParts(parts)));
      OutputFile file = Motions.exporter("--format", format).outputs(motion).get(0);
      assertThatThrownBy(() -> file.write(OutputStream.nullOutputStream()))
          .isInstanceOf(BadInputException.class)
          .hasMessageContainingAll(format, "not a finite number");
    }
  }

  @Test
  void aLivePoseIsNotWritten() {
    Pose pose = Pose.rest(0, Skeleton.STANDARD);
    pose.rotations()[9] = Float.NaN;
    assertThatThrownBy(
            () -> Motions.exporter().poseWriter().message("p", "t", pose, Skeleton.STANDARD))
        .hasMessageContaining("NaN");
  }

  @Test
  void norIsANumberThatFixedPointCannotHold() {
    assertThatThrownBy(() -> new TextBuffer().number(1e30, 5)).hasMessageContaining("too large");
  }
}

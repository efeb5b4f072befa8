package org.bonestream.export.numpy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.bonestream.export.Motions;
import org.bonestream.export.OutputFile;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.PosePart.ImuFeatures;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.testing.ExternalTools;
import org.joml.Quaterniond;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NumpyFilesTest {
  /** Enough to fill more than one block of output. */
  private static final int FRAMES = 300;

  private static final String READER =
      """
      import ast, json, struct, sys, zipfile
      def array(data):
          start = 10 + struct.unpack('<H', data[8:10])[0]
          assert data[:8] == b'\\x93NUMPY\\1\\0' and start % 64 == 0 and data[start - 1] == 10
          head = ast.literal_eval(data[10:start].decode())
          assert not head['fortran_order']
          if head['descr'].startswith('<U'):
              return data[start:].decode('utf-32-le')
          code = {'<f4': '<f', '<f8': '<d'}[head['descr']]
          values = [value for value, in struct.iter_unpack(code, data[start:])]
          return {'shape': head['shape'], 'values': values}
      if sys.argv[1].endswith('.npz'):
          with zipfile.ZipFile(sys.argv[1]) as file:
              print(json.dumps({name[:-4]: array(file.read(name)) for name in file.namelist()}))
      else:
          print(json.dumps(array(open(sys.argv[1], 'rb').read())))
      """;

  /** The bone that drives each of SMPL's joints, in SMPL's order. */
  private static final String SMPL_JOINTS =
      "hips left_upper_leg right_upper_leg spine left_lower_leg right_lower_leg chest left_foot"
          + " right_foot chest - - neck - - head left_upper_arm right_upper_arm left_lower_arm"
          + " right_lower_arm left_hand right_hand - -";

  @TempDir Path folder;

  @Test
  void smplHoldsEachBonesRotationAtItsJoint() throws Exception {
    JsonNode file = writeAndRead("smpl", "mediapipe33");
    assertThat(file.at("/poses/shape").toString()).isEqualTo("[300,72]");
    assertThat(file.at("/poses/values")).hasSize(72 * FRAMES);
    String[] joints = SMPL_JOINTS.toUpperCase(Locale.ROOT).split(" ", -1);
    for (int joint = 0; joint < 24; joint++) {
      double angle = joints[joint].equals("-") ? 0 : angle(Bone.valueOf(joints[joint]));
      angle /= joints[joint].equals("CHEST") ? 2 : 1;
      double[] axis = {0.6, 0, -0.8};
      for (int i = 0; i < 3; i++) {
        assertThat(file.at("/poses/values").get(72 * (FRAMES - 1) + 3 * joint + i).asDouble())
            .isCloseTo(angle * axis[i], within(1e-5));
      }
    }
    assertThat(file.at("/trans/shape").toString()).isEqualTo("[300,3]");
    assertThat(file.at("/trans/values").get(3 * FRAMES - 1).asDouble()).isEqualTo(-2);
    assertThat(file.get("mocap_framerate").toString())
        .isEqualTo("{\"shape\":[],\"values\":[60.0]}");
    assertThat(file.at("/betas/values")).hasSize(10);
    assertThat(file.get("gender").asText()).isEqualTo("neutral");
  }

  @Test
  void featuresAreWrittenForSensorsOnly() throws Exception {
    JsonNode file = writeAndRead("features", "imu6");
    assertThat(file.get("shape").toString()).isEqualTo("[300,72]");
    assertThat(file.get("values").get(72 * FRAMES - 1).asDouble()).isEqualTo(0.5);
    assertThat(outputs("features", "mediapipe33")).isEmpty();
  }

  private static double angle(Bone bone) {
    return 0.18 * bone.ordinal();
  }

  private static List<OutputFile> outputs(String format, String layout) {
    float[] rotations = new float[4 * Bone.COUNT];
    for (Bone bone : Bone.ALL) {
      // A full turn more is the same rotation, with the quaternion's sign changed.
      double angle = angle(bone) + 2 * Math.PI * (bone.ordinal() % 2);
      Pose.store(new Quaterniond().rotationAxis(angle, 0.6, 0, -0.8), rotations, bone.ordinal());
    }
    float[] features = new float[72];
    features[71] = 0.5f;
    Pose pose =
        new Pose(
            0,
            new float[] {0, 1, -2},
            rotations,
            new float[Bone.COUNT],
            0,
            List.of(new ImuFeatures(features)));
    List<Pose> poses = new ArrayList<>(Collections.nCopies(FRAMES, pose));
    return Motions.exporter("--format", format)
        .outputs(new Motion("p", "t", layout, Skeleton.STANDARD, FRAMES, 1 / 60.0, poses));
  }

  private JsonNode writeAndRead(String format, String layout) throws Exception {
    OutputFile output = outputs(format, layout).get(0);
    Path file = folder.resolve("take" + output.suffix());
    try (OutputStream out = Files.newOutputStream(file)) {
      output.write(out);
    }
    return new ObjectMapper()
        .readTree(ExternalTools.run(ExternalTools.program("python3"), "-c", READER, file));
  }
}

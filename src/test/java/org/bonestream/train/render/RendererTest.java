package org.bonestream.train.render;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;
import org.bonestream.export.GlbFile;
import org.bonestream.export.Motions;
import org.bonestream.skeleton.Bone;
import org.bonestream.train.corpus.CorpusCamera;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RendererTest {
  private static final int WIDTH = 320;
  private static final int HEIGHT = 240;

  /** Level, 1 m high and 3 m in front of the origin. */
  private static final CorpusCamera CAMERA =
      new CorpusCamera(WIDTH, HEIGHT, 280, new Quaterniond(1, 0, 0, 0), new Vector3d(0, 1, 3));

  @TempDir Path folder;

  private Path export(String format) throws IOException {
    return Motions.write(
            Motions.exporter("--format", format), Motions.walk(), folder.resolve("mannequin"))
        .get(0);
  }

  private static byte[] draw(Avatar avatar, Vector3d root, Quaterniond[] world) {
    Matrix4d view = new Matrix4d().translation(CAMERA.translation()).rotate(CAMERA.worldToCamera());
    return new Renderer(new SplitMix64(2), avatar, WIDTH, HEIGHT, CAMERA.focalPx(), view, 2, null)
        .draw(root, world);
  }

  /** Whether two pictures differ at a pixel by more than their noise. */
  private static boolean differ(byte[] one, byte[] other, int pixel) {
    return IntStream.range(3 * pixel, 3 * pixel + 3)
        .anyMatch(i -> Math.abs((one[i] & 255) - (other[i] & 255)) > 40);
  }

  @Test
  void theBodyIsDrawnWhereItsJointsProjectAndNowhereElse() throws IOException {
    Avatar avatar = new Avatar(export("glb"));
    Random random = new Random(3);
    for (int pose = 0; pose < 4; pose++) {
      Quaterniond[] world = Motions.randomPose(random).worldRotations();
      Vector3d root = new Vector3d(0.3 * pose - 0.4, 1, 0);
      byte[] empty = draw(avatar, new Vector3d(50, 1, 0), world);
      byte[] picture = draw(avatar, root, world);
      List<Vector3d> joints =
          Arrays.stream(avatar.joints(root, world)).map(CAMERA::project).toList();
      // A lit limb may match the room's colour at a joint or two.
      assertThat(joints)
          .filteredOn(joint -> differ(picture, empty, WIDTH * (int) joint.y + (int) joint.x))
          .hasSizeGreaterThan(Bone.COUNT - 4);
      for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
          Vector3d pixel = new Vector3d(x, y, 3);
          if (differ(picture, empty, y * WIDTH + x)) {
            assertThat(joints)
                .anyMatch(joint -> joint.distance(pixel) * joint.z / CAMERA.focalPx() < 0.3);
          }
        }
      }
    }
  }

  @Test
  void aRigWithNoMeshIsRefusedByName() throws IOException {
    Path skeleton = export("bvh");
    assertThatThrownBy(() -> new Avatar(skeleton))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("mannequin.bvh: has no skinned mesh");
  }

  @Test
  void aTextureThatCannotBeReadIsNotDrawnWhite() throws IOException {
    GlbFile glb = GlbFile.read(export("glb"));
    glb.json()
        .putArray("textures")
        .addObject()
        .withObject("/extensions/EXT_texture_webp")
        .put("source", 0);
    glb.json().withObject("/materials/0/pbrMetallicRoughness/baseColorTexture").put("index", 0);
    Path file = glb.write(folder.resolve("webp.glb"));
    assertThatThrownBy(() -> new Avatar(file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("webp.glb: a texture is not a PNG or JPEG");
  }
}

package org.bonestream.train.render;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.bonestream.common.BadInputException;
import org.bonestream.rig.ForwardPoser;
import org.bonestream.rig.Rig;
import org.bonestream.rig.reader.GltfMesh;
import org.bonestream.rig.reader.GltfModel;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** A humanoid model with its skinned meshes and their textures. */
public final class Avatar {
  /** Texels are sampled with no filter, so larger textures are averaged down to this side. */
  private static final int MAX_TEXTURE_SIDE = 512;

  /** A square of ARGB texels, whose side is a power of two. */
  record Texture(int side, int[] texels) {}

  final ForwardPoser poser;
  final List<GltfMesh> meshes;
  final List<Texture> textures = new ArrayList<>();
  private final Path file;
  private final Skeleton skeleton;

  /** Reads a GLB, glTF or VRM file. */
  public Avatar(Path file) {
    this.file = file;
    Rig rig = Rig.load(file, null);
    poser = new ForwardPoser(rig);
    skeleton = poser.skeleton();
    GltfModel model = rig.model();
    try {
      meshes = model == null ? List.of() : GltfMesh.read(model);
      if (meshes.isEmpty()) {
        throw new BadInputException("has no skinned mesh to draw");
      }
      Map<List<?>, Texture> decoded = new HashMap<>();
      for (GltfMesh mesh : meshes) {
        List<?> key = List.of(mesh.image().position(), mesh.image().limit());
        if (!decoded.containsKey(key)) {
          decoded.put(key, decode(mesh.image()));
        }
        textures.add(decoded.get(key));
      }
    } catch (IOException | BadInputException e) {
      throw new BadInputException(
          file + ": " + e.getMessage() + "; docs/training-data.md says how to prepare avatars", e);
    }
  }

  public Path file() {
    return file;
  }

  /** The hips are midway between the hip joints. */
  public Skeleton skeleton() {
    return skeleton;
  }

  /** The 17 joints of {@link #skeleton} in a pose. */
  public Vector3d[] joints(Vector3dc root, Quaterniond[] world) {
    float[] hips = {(float) root.x(), (float) root.y(), (float) root.z()};
    return skeleton.positions(new Pose(0, hips, Pose.localRotations(world), new float[0], 0));
  }

  private static Texture decode(ByteBuffer file) throws IOException {
    if (!file.hasRemaining()) {
      return new Texture(1, new int[] {-1});
    }
    BufferedImage image =
        ImageIO.read(
            new ByteArrayInputStream(
                file.array(), file.arrayOffset() + file.position(), file.remaining()));
    if (image == null) {
      throw new BadInputException("a texture is not a PNG or JPEG picture");
    }
    int width = image.getWidth();
    int height = image.getHeight();
    int[] pixels = image.getRGB(0, 0, width, height, null, 0, width);
    int side = Math.min(MAX_TEXTURE_SIDE, Integer.highestOneBit(Math.max(width, height)));
    int[] texels = new int[side * side];
    for (int i = 0; i < 4 * texels.length; i++) {
      int x = (int) ((i / 4 % side + 0.25 + 0.5 * (i & 1)) * width / side);
      int row = i / 4 / side;
      int y = (int) ((row + 0.25 + 0.25 * (i & 2)) * height / side);
      // A quarter of each of the four channels at once.
      texels[i / 4] += pixels[y * width + x] >> 2 & 0x3f3f3f3f;
    }
    return new Texture(side, texels);
  }
}

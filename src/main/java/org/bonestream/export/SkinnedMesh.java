package org.bonestream.export;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.skeleton.Bone;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * A skinned glTF primitive with one material. It consists of closed, smooth-shaded shapes, each
 * lofted through a row of elliptical rings.
 */
final class SkinnedMesh {
  private static final int SIDES = 12;
  private static final int VERTEX_BUFFER = 34962;
  private static final int INDEX_BUFFER = 34963;
  private static final int FULL_WEIGHT = 255;
  private static final double[] COSINES = new double[SIDES];

  static {
    for (int side = 0; side < SIDES; side++) {
      COSINES[side] = StrictMath.cos(2 * Math.PI * side / SIDES);
    }
  }

  /**
   * An elliptical cross-section, in model space and metres. {@code widthAxis × depthAxis} points to
   * the next ring.
   *
   * @param widthAxis one semi-axis of the ellipse
   * @param depthAxis the other semi-axis
   * @param secondWeight the skin weight of {@code secondBone}, from 0 to 1; {@code bone} has the
   *     rest
   */
  record Ring(
      Vector3dc center,
      Vector3dc widthAxis,
      Vector3dc depthAxis,
      Bone bone,
      Bone secondBone,
      double secondWeight) {}

  private record Vertex(Vector3d position, Vector3d normal, Ring ring) {}

  private final List<Vertex> vertices = new ArrayList<>();
  private final List<int[]> triangles = new ArrayList<>();

  /** Adds a shape. Its first and last rings collapse to single vertices, which close it. */
  void add(List<Ring> rings) {
    int previousStart = -1;
    int last = rings.size() - 1;
    for (int ringIndex = 0; ringIndex <= last; ringIndex++) {
      Ring ring = rings.get(ringIndex);
      int start = vertices.size();
      boolean isPole = ringIndex == 0 || ringIndex == last;
      for (int side = 0; side < (isPole ? 1 : SIDES); side++) {
        Vector3d position = new Vector3d(ring.center());
        if (!isPole) {
          double sine = COSINES[(side + 3 * SIDES / 4) % SIDES];
          position.fma(COSINES[side], ring.widthAxis()).fma(sine, ring.depthAxis());
        }
        vertices.add(new Vertex(position, new Vector3d(), ring));
      }
      for (int side = 0; ringIndex > 0 && side < SIDES; side++) {
        int next = (side + 1) % SIDES;
        if (ringIndex > 1) {
          addTriangle(previousStart + side, previousStart + next, isPole ? start : start + next);
        }
        if (!isPole) {
          addTriangle(
              ringIndex == 1 ? previousStart : previousStart + side, start + next, start + side);
        }
      }
      previousStart = start;
    }
  }

  private void addTriangle(int... corners) {
    triangles.add(corners);
    Vector3d origin = vertices.get(corners[0]).position;
    Vector3d normal = vertices.get(corners[1]).position.sub(origin, new Vector3d());
    normal.cross(vertices.get(corners[2]).position.sub(origin, new Vector3d()));
    for (int corner : corners) {
      vertices.get(corner).normal.add(normal);
    }
  }

  /**
   * Stores the shapes as a primitive of a mesh.
   *
   * @param joints each bone's index in the skin's list of joints
   */
  void addTo(GlbBuilder glb, ArrayNode primitives, int material, int[] joints) {
    int count = vertices.size();
    ByteBuffer positions = GlbBuilder.buffer(3 * Float.BYTES * count);
    ByteBuffer normals = GlbBuilder.buffer(3 * Float.BYTES * count);
    ByteBuffer jointIndices = GlbBuilder.buffer(4 * count);
    ByteBuffer weights = GlbBuilder.buffer(4 * count);
    Vector3d min = new Vector3d(Double.MAX_VALUE);
    Vector3d max = new Vector3d(-Double.MAX_VALUE);
    for (Vertex vertex : vertices) {
      put(positions, vertex.position);
      put(normals, vertex.normal.length() > 0 ? vertex.normal.normalize() : new Vector3d(0, 1, 0));
      min.min(vertex.position);
      max.max(vertex.position);
      int first = joints[vertex.ring.bone().ordinal()];
      int second = joints[vertex.ring.secondBone().ordinal()];
      int weight = first == second ? 0 : (int) (FULL_WEIGHT * vertex.ring.secondWeight());
      jointIndices.putInt((weight == FULL_WEIGHT ? 0 : first) | (weight == 0 ? 0 : second) << 8);
      weights.putInt((FULL_WEIGHT - weight) | weight << 8);
    }
    int position = glb.addArray(positions, GlbBuilder.FLOAT, "VEC3", count, VERTEX_BUFFER);
    GlbBuilder.put((ObjectNode) glb.list("accessors").get(position), "min", min);
    GlbBuilder.put((ObjectNode) glb.list("accessors").get(position), "max", max);
    int weight = glb.addArray(weights, GlbBuilder.UNSIGNED_BYTE, "VEC4", count, VERTEX_BUFFER);
    ((ObjectNode) glb.list("accessors").get(weight)).put("normalized", true);
    ObjectNode primitive = primitives.addObject().put("material", material);
    primitive
        .put("indices", addIndices(glb))
        .putObject("attributes")
        .put("POSITION", position)
        .put("NORMAL", glb.addArray(normals, GlbBuilder.FLOAT, "VEC3", count, VERTEX_BUFFER))
        .put(
            "JOINTS_0",
            glb.addArray(jointIndices, GlbBuilder.UNSIGNED_BYTE, "VEC4", count, VERTEX_BUFFER))
        .put("WEIGHTS_0", weight);
  }

  private int addIndices(GlbBuilder glb) {
    int count = 3 * triangles.size();
    ByteBuffer indices = GlbBuilder.buffer(Short.BYTES * count);
    for (int[] corners : triangles) {
      for (int corner : corners) {
        indices.putShort((short) corner);
      }
    }
    return glb.addArray(indices, GlbBuilder.UNSIGNED_SHORT, "SCALAR", count, INDEX_BUFFER);
  }

  private static void put(ByteBuffer data, Vector3dc vector) {
    data.putFloat((float) vector.x()).putFloat((float) vector.y()).putFloat((float) vector.z());
  }
}

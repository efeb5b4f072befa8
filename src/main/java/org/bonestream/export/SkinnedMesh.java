package org.bonestream.export;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.skeleton.Bone;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** Closed, smooth shapes of one colour, each a row of elliptical rings that bones carry. */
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
   * A cross-section. {@code across × deep} points to the next one.
   *
   * @param across one radius, as a vector; likewise {@code deep}
   * @param share how much of it {@code other} carries in place of {@code bone}, from 0 to 1
   */
  record Ring(
      Vector3dc centre, Vector3dc across, Vector3dc deep, Bone bone, Bone other, double share) {}

  private record Vertex(Vector3d position, Vector3d normal, Ring ring) {}

  private final List<Vertex> vertices = new ArrayList<>();
  private final List<int[]> triangles = new ArrayList<>();

  /** Adds a shape. Its first and last rings are drawn as points. */
  void add(List<Ring> rings) {
    int before = -1;
    int last = rings.size() - 1;
    for (int number = 0; number <= last; number++) {
      Ring ring = rings.get(number);
      int start = vertices.size();
      boolean point = number == 0 || number == last;
      for (int side = 0; side < (point ? 1 : SIDES); side++) {
        Vector3d position = new Vector3d(ring.centre());
        if (!point) {
          double sine = COSINES[(side + 3 * SIDES / 4) % SIDES];
          position.fma(COSINES[side], ring.across()).fma(sine, ring.deep());
        }
        vertices.add(new Vertex(position, new Vector3d(), ring));
      }
      for (int side = 0; number > 0 && side < SIDES; side++) {
        int next = (side + 1) % SIDES;
        if (number > 1) {
          triangle(before + side, before + next, point ? start : start + next);
        }
        if (!point) {
          triangle(number == 1 ? before : before + side, start + next, start + side);
        }
      }
      before = start;
    }
  }

  private void triangle(int... corners) {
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
   * @param joints each bone's place in the skin's list of joints
   */
  void addTo(Glb glb, ArrayNode primitives, int material, int[] joints) {
    int count = vertices.size();
    ByteBuffer positions = Glb.buffer(3 * Float.BYTES * count);
    ByteBuffer normals = Glb.buffer(3 * Float.BYTES * count);
    ByteBuffer carriers = Glb.buffer(4 * count);
    ByteBuffer weights = Glb.buffer(4 * count);
    Vector3d least = new Vector3d(Double.MAX_VALUE);
    Vector3d most = new Vector3d(-Double.MAX_VALUE);
    for (Vertex vertex : vertices) {
      put(positions, vertex.position);
      put(normals, vertex.normal.length() > 0 ? vertex.normal.normalize() : new Vector3d(0, 1, 0));
      least.min(vertex.position);
      most.max(vertex.position);
      int first = joints[vertex.ring.bone().ordinal()];
      int second = joints[vertex.ring.other().ordinal()];
      int weight = first == second ? 0 : (int) (FULL_WEIGHT * vertex.ring.share());
      carriers.putInt((weight == FULL_WEIGHT ? 0 : first) | (weight == 0 ? 0 : second) << 8);
      weights.putInt((FULL_WEIGHT - weight) | weight << 8);
    }
    int position = glb.addArray(positions, Glb.FLOAT, "VEC3", count, VERTEX_BUFFER);
    Glb.put((ObjectNode) glb.list("accessors").get(position), "min", least);
    Glb.put((ObjectNode) glb.list("accessors").get(position), "max", most);
    int weight = glb.addArray(weights, Glb.UNSIGNED_BYTE, "VEC4", count, VERTEX_BUFFER);
    ((ObjectNode) glb.list("accessors").get(weight)).put("normalized", true);
    ObjectNode primitive = primitives.addObject().put("material", material);
    primitive
        .put("indices", addIndices(glb))
        .putObject("attributes")
        .put("POSITION", position)
        .put("NORMAL", glb.addArray(normals, Glb.FLOAT, "VEC3", count, VERTEX_BUFFER))
        .put("JOINTS_0", glb.addArray(carriers, Glb.UNSIGNED_BYTE, "VEC4", count, VERTEX_BUFFER))
        .put("WEIGHTS_0", weight);
  }

  private int addIndices(Glb glb) {
    int count = 3 * triangles.size();
    ByteBuffer indices = Glb.buffer(Short.BYTES * count);
    for (int[] corners : triangles) {
      for (int corner : corners) {
        indices.putShort((short) corner);
      }
    }
    return glb.addArray(indices, Glb.UNSIGNED_SHORT, "SCALAR", count, INDEX_BUFFER);
  }

  private static void put(ByteBuffer data, Vector3dc vector) {
    data.putFloat((float) vector.x()).putFloat((float) vector.y()).putFloat((float) vector.z());
  }
}

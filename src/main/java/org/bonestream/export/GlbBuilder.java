package org.bonestream.export;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.common.BadInputException;
import org.bonestream.common.Finite;
import org.bonestream.rig.reader.GltfModel;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.joml.Vector3dc;

/**
 * Builds a GLB file, the binary container of the Khronos glTF 2.0 specification. The file ends with
 * one animation, which is streamed so that a take of any length fits in memory.
 */
final class GlbBuilder {
  static final int UNSIGNED_BYTE = 5121;
  static final int UNSIGNED_SHORT = 5123;
  static final int FLOAT = 5126;

  private static final ObjectMapper JSON = GltfModel.mapper();
  private static final long MAX_BYTES = 0xffff_ffffL;

  /** The file's header and those of its two chunks. */
  private static final int HEADER_BYTES = 12 + 8 + 8;

  private final ObjectNode document;
  private final List<byte[]> parts = new ArrayList<>();
  private long binaryBytes;

  private GlbBuilder(ObjectNode document) {
    this.document = document;
  }

  /** A file with one scene, which has no nodes yet. */
  static GlbBuilder empty() {
    GlbBuilder glb = new GlbBuilder(JSON.createObjectNode());
    glb.document.putObject("asset").put("version", "2.0").put("generator", "Bonestream");
    glb.document.put("scene", 0).putArray("scenes").addObject().putArray("nodes");
    glb.list("buffers").addObject();
    return glb;
  }

  /** Starts from an existing model. */
  static GlbBuilder of(GltfModel model) throws IOException {
    GlbBuilder glb = new GlbBuilder((ObjectNode) JSON.readTree(model.json()));
    glb.append(model.binary());
    return glb;
  }

  ObjectNode document() {
    return document;
  }

  /** One of the document's top-level arrays, which is made if need be. */
  ArrayNode list(String name) {
    return document.withArrayProperty(name);
  }

  ObjectNode node(int index) {
    return (ObjectNode) list("nodes").get(index);
  }

  /** Adds a node under another, or to the scene if {@code parent} is -1. */
  ObjectNode addNode(String name, int parent) {
    ArrayNode siblings =
        parent < 0
            ? document.withArray("/scenes/0/nodes")
            : node(parent).withArrayProperty("children");
    siblings.add(list("nodes").size());
    return list("nodes").addObject().put("name", name);
  }

  static void put(ObjectNode object, String name, Vector3dc vector) {
    ArrayNode values = object.putArray(name);
    for (int axis = 0; axis < 3; axis++) {
      values.add(Finite.require((float) vector.get(axis)));
    }
  }

  static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /**
   * Stores an array, and returns the index of its accessor.
   *
   * @param target the kind of GPU buffer that it is for, or 0
   */
  int addArray(ByteBuffer data, int componentType, String type, int count, int target) {
    ObjectNode view = addView(binaryBytes, data.capacity());
    if (target != 0) {
      view.put("target", target);
    }
    append(bytes(data));
    return addAccessor(componentType, type, count);
  }

  /**
   * Writes the file, with the take as its last animation.
   *
   * @param rotated the nodes whose rotations {@code keyframes} gives
   * @param translated the nodes whose translations it gives
   */
  void write(
      Motion motion, int[] rotated, int[] translated, KeyframeSource keyframes, OutputStream out)
      throws IOException {
    int[] widths = new int[rotated.length + translated.length + 1];
    Arrays.setAll(widths, i -> i < rotated.length ? 4 : i < widths.length - 1 ? 3 : 1);
    long frameBytes = (long) Float.BYTES * Arrays.stream(widths).sum();
    long allBinaryBytes = binaryBytes + frameBytes * motion.frameCount();
    try (TrackBuffer tracks = new TrackBuffer(widths, motion.frameCount())) {
      float seconds = sampleTracks(motion, keyframes, rotated.length, translated.length, tracks);
      addAnimation(motion, rotated, translated, seconds);
      ((ObjectNode) list("buffers").get(0)).put("byteLength", allBinaryBytes);
      writeHeader(allBinaryBytes, motion, out);
      for (byte[] part : parts) {
        out.write(part);
      }
      tracks.writeTo(out);
    }
  }

  /** Adds every frame to the tracks, and returns the time of the last keyframe in seconds. */
  private static float sampleTracks(
      Motion motion, KeyframeSource keyframes, int rotated, int translated, TrackBuffer tracks)
      throws IOException {
    float[] row = new float[4 * rotated + 3 * translated + 1];
    float[] previous = new float[4 * rotated];
    float seconds = -1;
    for (Pose pose : motion.poses()) {
      keyframes.fill(pose, row);
      KeyframeSource.makeContinuous(row, previous);
      // Keyframe times must increase, and after some hours a float is too coarse to tell frames
      // apart.
      float exact = (float) (tracks.frameCount() * motion.frameSeconds());
      seconds = Math.max(exact, Math.nextUp(seconds));
      row[row.length - 1] = seconds;
      tracks.add(row);
    }
    if (tracks.frameCount() != motion.frameCount()) {
      throw new IllegalStateException(
          "a take of " + motion.frameCount() + " frames gave " + tracks.frameCount());
    }
    return seconds;
  }

  private void addAnimation(Motion motion, int[] rotated, int[] translated, float seconds) {
    ObjectNode animation = list("animations").addObject().put("name", motion.take());
    ArrayNode channels = animation.putArray("channels");
    ArrayNode samplers = animation.putArray("samplers");
    int frames = motion.frameCount();
    int times = list("accessors").size() + rotated.length + translated.length;
    long offset = binaryBytes;
    for (int track = 0; track < rotated.length + translated.length; track++) {
      boolean isRotation = track < rotated.length;
      long bytes = (long) Float.BYTES * (isRotation ? 4 : 3) * frames;
      addView(offset, bytes);
      offset += bytes;
      int output = addAccessor(FLOAT, isRotation ? "VEC4" : "VEC3", frames);
      samplers.addObject().put("input", times).put("output", output);
      channels
          .addObject()
          .put("sampler", track)
          .putObject("target")
          .put("node", isRotation ? rotated[track] : translated[track - rotated.length])
          .put("path", isRotation ? "rotation" : "translation");
    }
    addView(offset, (long) Float.BYTES * frames);
    ObjectNode accessor = (ObjectNode) list("accessors").get(addAccessor(FLOAT, "SCALAR", frames));
    accessor.putArray("min").add(0);
    accessor.putArray("max").add((double) seconds);
  }

  private void writeHeader(long allBinaryBytes, Motion motion, OutputStream out)
      throws IOException {
    byte[] json = JSON.writeValueAsBytes(document);
    int padding = -json.length & 3;
    long total = HEADER_BYTES + json.length + padding + allBinaryBytes;
    if (total > MAX_BYTES) {
      throw new BadInputException(
          "take " + motion.take() + " needs more than the 4 GiB that a GLB file can hold");
    }
    ByteBuffer header = buffer(HEADER_BYTES + json.length + padding);
    header.put(ascii("glTF")).putInt(2).putInt((int) total);
    header
        .putInt(json.length + padding)
        .put(ascii("JSON"))
        .put(json)
        .put(ascii(" ".repeat(padding)));
    out.write(bytes(header.putInt((int) allBinaryBytes).put(ascii("BIN\0"))));
  }

  private ObjectNode addView(long offset, long bytes) {
    return list("bufferViews")
        .addObject()
        .put("buffer", 0)
        .put("byteOffset", offset)
        .put("byteLength", bytes);
  }

  /** Adds an accessor to the whole of the last view. */
  private int addAccessor(int componentType, String type, int count) {
    list("accessors")
        .addObject()
        .put("bufferView", list("bufferViews").size() - 1)
        .put("componentType", componentType)
        .put("type", type)
        .put("count", count);
    return list("accessors").size() - 1;
  }

  private void append(byte[] data) {
    int padding = -data.length & 3;
    parts.add(data);
    parts.add(new byte[padding]);
    binaryBytes += data.length + padding;
  }

  private static byte[] bytes(ByteBuffer data) {
    byte[] all = new byte[data.capacity()];
    data.get(0, all);
    return all;
  }

  private static byte[] ascii(String text) {
    return text.getBytes(StandardCharsets.US_ASCII);
  }
}

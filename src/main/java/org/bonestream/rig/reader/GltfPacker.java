package org.bonestream.rig.reader;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.BadInputException;

/** Moves all of a model's buffers and image files into one buffer, as a GLB file has them. */
final class GltfPacker {
  private static final List<String> MESHOPT =
      List.of("EXT_meshopt_compression", "KHR_meshopt_compression");

  /** Where the bytes of an original buffer are after packing. */
  private record BufferLocation(int buffer, long start, long length) {}

  private final Gltf gltf;
  private final RigFolder folder;
  private final ByteArrayOutputStream packed = new ByteArrayOutputStream();
  private final List<BufferLocation> locations = new ArrayList<>();

  private GltfPacker(Gltf gltf, RigFolder folder) {
    this.gltf = gltf;
    this.folder = folder;
  }

  /**
   * Rewrites the document, and returns its new first buffer.
   *
   * @param chunk a GLB file's binary chunk, or empty
   */
  static byte[] pack(Gltf gltf, byte[] chunk, RigFolder folder) throws IOException {
    GltfPacker packer = new GltfPacker(gltf, folder);
    ArrayNode buffers = gltf.document().arrayNode();
    ObjectNode first = buffers.addObject();
    for (JsonNode buffer : gltf.list("buffers")) {
      packer.packBuffer(buffer, chunk, buffers);
    }
    int index = 0;
    for (JsonNode view : gltf.list("bufferViews")) {
      packer.relocateView((ObjectNode) view, "bufferViews[" + index++ + "]");
    }
    index = 0;
    for (JsonNode image : gltf.list("images")) {
      packer.embedImage((ObjectNode) image, "images[" + index++ + "]");
    }
    first.put("byteLength", packer.packed.size());
    gltf.document().set("buffers", buffers);
    return packer.packed.toByteArray();
  }

  private void packBuffer(JsonNode buffer, byte[] chunk, ArrayNode buffers) throws IOException {
    String where = "buffers[" + locations.size() + "]";
    long length = Gltf.count(buffer, "byteLength", where);
    if (!buffer.has("uri") && !locations.isEmpty() && buffer.has("extensions")) {
      // This is a fallback buffer with no bytes, which the decoder of compressed meshes fills.
      locations.add(new BufferLocation(buffers.size(), 0, length));
      buffers.add(buffer);
      return;
    }
    byte[] bytes =
        buffer.has("uri")
            ? folder.fetch(buffer.path("uri").asText(), where)
            : locations.isEmpty() ? chunk : new byte[0];
    if (bytes.length < length) {
      throw new BadInputException(
          where + " is cut short: it has " + bytes.length + " of its " + length + " bytes");
    }
    locations.add(new BufferLocation(0, append(bytes, (int) length), length));
  }

  private void relocateView(ObjectNode view, String where) {
    relocate(view, where);
    for (String extension : MESHOPT) {
      if (view.path("extensions").path(extension) instanceof ObjectNode compressed) {
        relocate(compressed, where);
      }
    }
  }

  private void relocate(ObjectNode view, String where) {
    BufferLocation location = locations.get(gltf.index(view.path("buffer"), "buffers", where));
    long start = Gltf.count(view, "byteOffset", where);
    long end = start + Gltf.count(view, "byteLength", where);
    if (end > location.length) {
      throw new BadInputException(
          where
              + " is out of range: it ends at byte "
              + end
              + " of a buffer of "
              + location.length);
    }
    view.put("buffer", location.buffer);
    if (location.start > 0) {
      view.put("byteOffset", location.start + start);
    }
  }

  private void embedImage(ObjectNode image, String where) throws IOException {
    String uri = image.path("uri").asText();
    if (!image.has("uri") || RigFolder.isInline(uri)) {
      return;
    }
    byte[] bytes = folder.fetch(uri, where);
    ArrayNode views = gltf.document().withArrayProperty("bufferViews");
    image.put("mimeType", mimeType(bytes, where)).put("bufferView", views.size()).remove("uri");
    views
        .addObject()
        .put("buffer", 0)
        .put("byteOffset", append(bytes, bytes.length))
        .put("byteLength", bytes.length);
  }

  /**
   * Detects the type from the file's signature, so that a rig cannot have some other private file
   * embedded in an exported take.
   */
  private static String mimeType(byte[] image, String where) {
    String head = new String(image, 0, Math.min(image.length, 12), StandardCharsets.ISO_8859_1);
    if (head.startsWith("PNG", 1)) {
      return "image/png";
    } else if (head.startsWith("\u00ff\u00d8")) {
      return "image/jpeg";
    } else if (head.startsWith("WEBP", 8)) {
      return "image/webp";
    } else if (head.startsWith("KTX 20", 1)) {
      return "image/ktx2";
    } else if (head.startsWith("ftypavif", 4)) {
      return "image/avif";
    }
    throw new BadInputException(where + " is not a PNG, JPEG, WebP, KTX2 or AVIF file");
  }

  /** Returns where the bytes start, which is a multiple of 4. */
  private int append(byte[] bytes, int length) {
    packed.writeBytes(new byte[-packed.size() & 3]);
    int start = packed.size();
    packed.write(bytes, 0, length);
    return start;
  }
}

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

  /** Where an old buffer's bytes are now. */
  private record Place(int buffer, long start, long length) {}

  private final Gltf gltf;
  private final RigFolder folder;
  private final ByteArrayOutputStream packed = new ByteArrayOutputStream();
  private final List<Place> places = new ArrayList<>();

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
      packer.buffer(buffer, chunk, buffers);
    }
    int index = 0;
    for (JsonNode view : gltf.list("bufferViews")) {
      packer.view((ObjectNode) view, "bufferViews[" + index++ + "]");
    }
    index = 0;
    for (JsonNode image : gltf.list("images")) {
      packer.image((ObjectNode) image, "images[" + index++ + "]");
    }
    first.put("byteLength", packer.packed.size());
    gltf.document().set("buffers", buffers);
    return packer.packed.toByteArray();
  }

  private void buffer(JsonNode buffer, byte[] chunk, ArrayNode buffers) throws IOException {
    String where = "buffers[" + places.size() + "]";
    long length = Gltf.count(buffer, "byteLength", where);
    if (!buffer.has("uri") && !places.isEmpty() && buffer.has("extensions")) {
      // It has no bytes: a decoder of compressed meshes fills it.
      places.add(new Place(buffers.size(), 0, length));
      buffers.add(buffer);
      return;
    }
    byte[] bytes =
        buffer.has("uri")
            ? folder.fetch(buffer.path("uri").asText(), where)
            : places.isEmpty() ? chunk : new byte[0];
    if (bytes.length < length) {
      throw new BadInputException(
          where + " is cut short: it has " + bytes.length + " of its " + length + " bytes");
    }
    places.add(new Place(0, append(bytes, (int) length), length));
  }

  private void view(ObjectNode view, String where) {
    move(view, where);
    for (String extension : MESHOPT) {
      if (view.path("extensions").path(extension) instanceof ObjectNode compressed) {
        move(compressed, where);
      }
    }
  }

  private void move(ObjectNode view, String where) {
    Place place = places.get(gltf.index(view.path("buffer"), "buffers", where));
    long start = Gltf.count(view, "byteOffset", where);
    long end = start + Gltf.count(view, "byteLength", where);
    if (end > place.length) {
      throw new BadInputException(
          where + " is out of range: it ends at byte " + end + " of a buffer of " + place.length);
    }
    view.put("buffer", place.buffer);
    if (place.start > 0) {
      view.put("byteOffset", place.start + start);
    }
  }

  private void image(ObjectNode image, String where) throws IOException {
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

  /** Told by content, so that a file that is no picture cannot be carried off in a take. */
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

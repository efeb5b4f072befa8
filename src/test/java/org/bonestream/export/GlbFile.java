package org.bonestream.export;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** The two chunks of a GLB file, read without the product's code. */
public record GlbFile(ObjectNode json, byte[] binary) {
  public static GlbFile read(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    int length = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(12);
    return new GlbFile(
        (ObjectNode) new ObjectMapper().readTree(bytes, 20, length),
        Arrays.copyOfRange(bytes, 28 + length, bytes.length));
  }

  public Path write(Path file) throws IOException {
    String text = json.toString();
    byte[] unpadded = text.getBytes(StandardCharsets.UTF_8);
    int length = unpadded.length + (-unpadded.length & 3);
    byte[] bytes = new byte[28 + length + binary.length];
    Arrays.fill(bytes, (byte) ' ');
    ByteBuffer data = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    data.putInt(0x46546c67).putInt(2).putInt(bytes.length).putInt(length).putInt(0x4e4f534a);
    data.put(unpadded).position(20 + length).putInt(binary.length).putInt(0x004e4942).put(binary);
    return Files.write(file, bytes);
  }

  /** All the numbers of a tightly packed accessor of floats. */
  public float[] floats(JsonNode index) {
    JsonNode accessor = json.get("accessors").get(index.asInt());
    JsonNode view = json.get("bufferViews").get(accessor.get("bufferView").asInt());
    float[] values = new float[view.get("byteLength").asInt() / Float.BYTES];
    ByteBuffer.wrap(binary, view.path("byteOffset").asInt(), Float.BYTES * values.length)
        .order(ByteOrder.LITTLE_ENDIAN)
        .asFloatBuffer()
        .get(values);
    return values;
  }

  public JsonNode lastAnimation() {
    return json.get("animations").get(json.get("animations").size() - 1);
  }
}

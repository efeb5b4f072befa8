package org.bonestream.rig.reader;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;
import org.bonestream.rig.scene.HumanoidBone;

/**
 * Detects a rig's format from its first bytes, and reads it. The GLB container, which VRM files use
 * too, is defined by the Khronos glTF 2.0 specification.
 */
public final class RigFiles {
  private static final int HEAD_BYTES = 4096;
  private static final int CHUNK_HEADER_BYTES = 8;
  private static final int JSON_CHUNK = 0x4e4f534a;
  private static final int BINARY_CHUNK = 0x004e4942;

  private RigFiles() {}

  public static RigFile read(Path file) throws IOException {
    if (!Files.exists(file)) {
      throw new NoSuchFileException(file.toString());
    }
    if (!Files.isRegularFile(file)) {
      throw new BadInputException("is not a file");
    }
    RigFolder folder = new RigFolder(file);
    byte[] head;
    try (InputStream in = Files.newInputStream(file)) {
      head = in.readNBytes(HEAD_BYTES);
    }
    if (TextFiles.startsWith(head, 'g', 'l', 'T', 'F')) {
      return readGlb(folder.read(file), folder);
    }
    String start = new String(head, StandardCharsets.ISO_8859_1).replaceAll("[^!-~]", "");
    if (start.startsWith("{")) {
      return readGltf(folder.read(file), new byte[0], folder);
    }
    if (start.startsWith("KaydaraFBX") || start.startsWith(";FBX")) {
      throw new BadInputException("is an FBX file; export it as GLB, for example from Blender");
    }
    try (Reader text = TextFiles.open(file)) {
      return BvhReader.read(text);
    }
  }

  private static RigFile readGlb(byte[] bytes, RigFolder folder) throws IOException {
    ByteBuffer data = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    long length = bytes.length < 12 ? 12 : Integer.toUnsignedLong(data.getInt(8));
    if (length > bytes.length) {
      throw new BadInputException(
          "is cut short: it has " + bytes.length + " of its " + length + " bytes");
    }
    if (data.getInt(4) != 2) {
      throw new BadInputException("is a GLB of version " + data.getInt(4) + ", and only 2 is read");
    }
    byte[] json = {};
    byte[] binary = {};
    for (int offset = 12; offset + CHUNK_HEADER_BYTES <= length; ) {
      long end = offset + CHUNK_HEADER_BYTES + Integer.toUnsignedLong(data.getInt(offset));
      if (end > length) {
        throw new BadInputException(
            "is cut short: the chunk at byte " + offset + " runs past its end");
      }
      if (data.getInt(offset + 4) == JSON_CHUNK && json.length == 0) {
        json = Arrays.copyOfRange(bytes, offset + CHUNK_HEADER_BYTES, (int) end);
      } else if (data.getInt(offset + 4) == BINARY_CHUNK && binary.length == 0) {
        binary = Arrays.copyOfRange(bytes, offset + CHUNK_HEADER_BYTES, (int) end);
      }
      offset = (int) end;
    }
    return readGltf(json, binary, folder);
  }

  private static RigFile readGltf(byte[] json, byte[] chunk, RigFolder folder) throws IOException {
    ObjectMapper mapper = GltfModel.mapper();
    if (!(mapper.readTree(TextFiles.decode(new ByteArrayInputStream(json)))
            instanceof ObjectNode document)
        || !document.at("/asset/version").asText().startsWith("2")) {
      throw new BadInputException("is not a glTF 2.0 model");
    }
    Gltf gltf = new Gltf(document);
    GltfChecks.check(gltf);
    byte[] binary = GltfPacker.pack(gltf, chunk, folder);
    Map<HumanoidBone, Integer> declaredBones = GltfNodes.humanoid(gltf);
    GltfSkins skins = new GltfSkins(gltf, binary);
    // A VRM's nodes rest in its T-pose by definition, however its skin was bound.
    return new RigFile(
        GltfNodes.nodes(gltf),
        declaredBones,
        declaredBones.isEmpty() ? skins.bindPose() : Map.of(),
        new GltfModel(mapper.writeValueAsBytes(document), binary),
        skins);
  }
}

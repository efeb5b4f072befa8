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

/** Tells a rig's format by its content, and reads it. */
public final class RigFiles {
  private static final int HEAD_BYTES = 4096;
  private static final int CHUNK_HEADER = 8;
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
      return glb(folder.read(file), folder);
    }
    String start = new String(head, StandardCharsets.ISO_8859_1).replaceAll("[^!-~]", "");
    if (start.startsWith("{")) {
      return gltf(folder.read(file), new byte[0], folder);
    }
    if (start.startsWith("KaydaraFBX") || start.startsWith(";FBX")) {
      throw new BadInputException("is an FBX file; export it as GLB, for example from Blender");
    }
    try (Reader text = TextFiles.open(file)) {
      return BvhReader.read(text);
    }
  }

  private static RigFile glb(byte[] bytes, RigFolder folder) throws IOException {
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
    for (int at = 12; at + CHUNK_HEADER <= length; ) {
      long end = at + CHUNK_HEADER + Integer.toUnsignedLong(data.getInt(at));
      if (end > length) {
        throw new BadInputException("is cut short: the chunk at byte " + at + " runs past its end");
      }
      if (data.getInt(at + 4) == JSON_CHUNK && json.length == 0) {
        json = Arrays.copyOfRange(bytes, at + CHUNK_HEADER, (int) end);
      } else if (data.getInt(at + 4) == BINARY_CHUNK && binary.length == 0) {
        binary = Arrays.copyOfRange(bytes, at + CHUNK_HEADER, (int) end);
      }
      at = (int) end;
    }
    return gltf(json, binary, folder);
  }

  private static RigFile gltf(byte[] json, byte[] chunk, RigFolder folder) throws IOException {
    ObjectMapper mapper = GltfModel.mapper();
    if (!(mapper.readTree(TextFiles.decode(new ByteArrayInputStream(json)))
            instanceof ObjectNode document)
        || !document.at("/asset/version").asText().startsWith("2")) {
      throw new BadInputException("is not a glTF 2.0 model");
    }
    Gltf gltf = new Gltf(document);
    GltfChecks.check(gltf);
    byte[] binary = GltfPacker.pack(gltf, chunk, folder);
    Map<HumanoidBone, Integer> stated = GltfNodes.humanoid(gltf);
    GltfSkins skins = new GltfSkins(gltf, binary);
    // A VRM's nodes rest in its T-pose by definition, however its skin was bound.
    return new RigFile(
        GltfNodes.nodes(gltf),
        stated,
        stated.isEmpty() ? skins.bindPose() : Map.of(),
        new GltfModel(mapper.writeValueAsBytes(document), binary),
        skins);
  }
}

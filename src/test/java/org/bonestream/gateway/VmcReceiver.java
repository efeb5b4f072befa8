package org.bonestream.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bonestream.testing.Waiting;
import org.joml.Matrix4d;
import org.joml.Vector3d;

/**
 * A VMC receiver on loopback with Unity's humanoid hierarchy. It parses OSC 1.0 itself, so that it
 * shares no code with the sender.
 */
public final class VmcReceiver implements AutoCloseable {
  /** Each chain starts at a bone that an earlier one holds. */
  private static final List<String> CHAINS =
      List.of(
          "root Hips Spine Chest UpperChest Neck Head",
          "Hips LeftUpperLeg LeftLowerLeg LeftFoot",
          "Hips RightUpperLeg RightLowerLeg RightFoot",
          "UpperChest LeftShoulder LeftUpperArm LeftLowerArm LeftHand",
          "UpperChest RightShoulder RightUpperArm RightLowerArm RightHand");

  /** The type tags of each address in the last bundle. */
  public final Map<String, String> types = new HashMap<>();

  private final DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
  private final Map<String, Matrix4d> local = new HashMap<>();

  public VmcReceiver() throws IOException {
    socket.setSoTimeout((int) Waiting.TIMEOUT.toMillis());
  }

  public String address() {
    return "127.0.0.1:" + socket.getLocalPort();
  }

  /** Waits for a bundle, and takes its pose. */
  public void receive() throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[65_536], 65_536);
    socket.receive(packet);
    ByteBuffer bundle = ByteBuffer.wrap(packet.getData(), 0, packet.getLength());
    assertThat(readString(bundle)).isEqualTo("#bundle");
    assertThat(bundle.getLong()).as("the time tag for \"at once\"").isOne();
    while (bundle.hasRemaining()) {
      int size = bundle.getInt();
      readMessage(bundle.slice(bundle.position(), size));
      bundle.position(bundle.position() + size);
    }
  }

  /** In Unity's world: y up, facing +z, the avatar's right at +x. */
  public Vector3d position(String bone) {
    return world(bone).getTranslation(new Vector3d());
  }

  private Matrix4d world(String bone) {
    assertThat(local).containsKey(bone);
    for (String chain : CHAINS) {
      List<String> bones = List.of(chain.split(" ", -1));
      if (bones.indexOf(bone) > 0) {
        return world(bones.get(bones.indexOf(bone) - 1)).mul(local.get(bone));
      }
    }
    return new Matrix4d(local.get(bone));
  }

  private void readMessage(ByteBuffer message) {
    String address = readString(message);
    types.put(address, readString(message));
    if (address.endsWith("/Pos")) {
      String bone = readString(message);
      List<Float> v = new ArrayList<>();
      while (message.hasRemaining()) {
        v.add(message.getFloat());
      }
      local.put(
          bone,
          new Matrix4d()
              .translationRotate(
                  v.get(0), v.get(1), v.get(2), v.get(3), v.get(4), v.get(5), v.get(6)));
    }
  }

  private static String readString(ByteBuffer buffer) {
    int length = 0;
    while (buffer.get(buffer.position() + length) != 0) {
      length++;
    }
    byte[] padded = new byte[(length / 4 + 1) * 4];
    buffer.get(padded);
    return new String(padded, 0, length, UTF_8);
  }

  @Override
  public void close() {
    socket.close();
  }
}

package org.bonestream.gateway.vmc;

import com.illposed.osc.BufferBytesReceiver;
import com.illposed.osc.OSCBundle;
import com.illposed.osc.OSCSerializeException;
import com.illposed.osc.OSCSerializer;
import com.illposed.osc.OSCSerializerAndParserBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.nio.channels.DatagramChannel;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.bonestream.common.BadInputException;
import org.bonestream.gateway.GatewaySettings;
import org.bonestream.message.Json;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends one performer's poses to an avatar program, as one OSC bundle over UDP for each. */
public final class VmcSender implements AutoCloseable {
  /** After this long without a pose, the avatar is free for another performer. */
  static final long HANDOVER_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final Logger LOG = LoggerFactory.getLogger(VmcSender.class);

  private final InetSocketAddress target;
  private final String configuredPerformer;
  private final DatagramChannel channel;
  private final ByteBuffer packet = ByteBuffer.allocate(4096);
  private final OSCSerializer serializer =
      new OSCSerializerAndParserBuilder().buildSerializer(new BufferBytesReceiver(packet));
  private final long startNanos = System.nanoTime();
  private String currentPerformer = "";
  private long lastPoseNanos;
  private BodyScale scale = new BodyScale();
  private boolean failing;

  /** The part of a pose message that is needed here. */
  private record PoseMessage(float[] root, float[][] rotations) {
    Pose pose() {
      FloatBuffer flat = FloatBuffer.allocate(4 * Bone.COUNT);
      Arrays.stream(rotations).forEach(flat::put);
      return new Pose(0, root, flat.array(), new float[Bone.COUNT], 0);
    }
  }

  public VmcSender(GatewaySettings settings) {
    InetSocketAddress given = settings.vmcTarget();
    target = new InetSocketAddress(given.getHostString(), given.getPort());
    if (target.isUnresolved()) {
      throw new BadInputException("gateway.vmc: " + given.getHostString() + " is not a known host");
    }
    configuredPerformer = settings.vmcPerformer();
    try {
      channel = DatagramChannel.open();
      channel.configureBlocking(false);
      if (target.getAddress().isLoopbackAddress()) {
        channel.bind(new InetSocketAddress(target.getAddress(), 0));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void offer(String performer, byte[] poseMessage, long nowNanos) {
    boolean free = currentPerformer.isEmpty() || nowNanos - lastPoseNanos > HANDOVER_TIMEOUT_NANOS;
    if (configuredPerformer.isEmpty()
        ? free || performer.equals(currentPerformer)
        : performer.equals(configuredPerformer)) {
      scale = performer.equals(currentPerformer) ? scale : new BodyScale();
      currentPerformer = performer;
      lastPoseNanos = nowNanos;
      float seconds = (float) ((nowNanos - startNanos) / 1e9);
      Pose pose = Json.read(poseMessage, PoseMessage.class).pose();
      send(VmcBundles.of(pose, scale.update(pose), seconds));
    }
  }

  private void send(OSCBundle bundle) {
    try {
      packet.clear();
      serializer.write(bundle);
      channel.send(packet.flip(), target);
      failing = false;
    } catch (IOException | OSCSerializeException e) {
      if (!failing) {
        LOG.warn("cannot send VMC to {}: {}", target, e.getMessage());
      }
      failing = true;
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}

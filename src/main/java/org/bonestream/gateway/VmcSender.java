package org.bonestream.gateway;

import com.illposed.osc.BufferBytesReceiver;
import com.illposed.osc.OSCBundle;
import com.illposed.osc.OSCSerializeException;
import com.illposed.osc.OSCSerializer;
import com.illposed.osc.OSCSerializerAndParserBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.concurrent.TimeUnit;
import org.bonestream.common.BadInputException;
import org.bonestream.message.Json;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends one performer's poses to an avatar program, as one OSC bundle over UDP for each. */
final class VmcSender implements AutoCloseable {
  /** After this long without a pose, the avatar is free for another performer. */
  static final long HANDOVER_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final Logger LOG = LoggerFactory.getLogger(VmcSender.class);

  private final InetSocketAddress target;
  private final String named;
  private final DatagramChannel channel;
  private final ByteBuffer packet = ByteBuffer.allocate(4096);
  private final OSCSerializer serializer =
      new OSCSerializerAndParserBuilder().buildSerializer(new BufferBytesReceiver(packet));
  private final long startNanos = System.nanoTime();
  private String followed = "";
  private long lastNanos;
  private boolean failing;

  VmcSender(GatewaySettings settings) {
    InetSocketAddress given = settings.vmcTarget();
    target = new InetSocketAddress(given.getHostString(), given.getPort());
    if (target.isUnresolved()) {
      throw new BadInputException("gateway.vmc: " + given.getHostString() + " is not a known host");
    }
    named = settings.vmcPerformer();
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

  void offer(String performer, byte[] poseMessage, long nowNanos) {
    boolean free = followed.isEmpty() || nowNanos - lastNanos > HANDOVER_NANOS;
    if (named.isEmpty() ? free || performer.equals(followed) : performer.equals(named)) {
      followed = performer;
      lastNanos = nowNanos;
      float seconds = (float) ((nowNanos - startNanos) / 1e9);
      send(VmcBundles.of(Json.read(poseMessage, VmcBundles.PoseMessage.class), seconds));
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

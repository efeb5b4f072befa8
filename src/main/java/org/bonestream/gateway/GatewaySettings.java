package org.bonestream.gateway;

import java.io.Serializable;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import org.bonestream.common.Ranges;
import org.bonestream.common.text.Names;

/**
 * The HTTP and WebSocket server, and VMC output.
 *
 * @param host the address to listen on; any but loopback needs a token
 * @param port 0 to 65535; 0 takes a free one
 * @param token the secret that clients must send; if empty, the environment variable
 *     BONESTREAM_TOKEN; if that is empty too, none is asked for
 * @param maxBodyMib the largest request body in MiB, 1 to 1024
 * @param maxVideoMib the most video in one upload in MiB, on top of the largest body; 0 to 1048576
 * @param requestsPerSecond the most requests from one address, and messages on one WebSocket, in a
 *     second; at least 1
 * @param allowedHosts names that the gateway is reached by besides its own, such as a proxy's
 * @param allowedOrigins web pages from elsewhere that may call the gateway, such as
 *     http://localhost:5173
 * @param vmc HOST:PORT of an avatar program that takes the VMC protocol, usually 127.0.0.1:39539;
 *     empty for none
 * @param vmcPerformer who is sent there; if empty, the first to move, until they stop
 */
public record GatewaySettings(
    String host,
    int port,
    String token,
    int maxBodyMib,
    int maxVideoMib,
    int requestsPerSecond,
    List<String> allowedHosts,
    List<String> allowedOrigins,
    String vmc,
    String vmcPerformer)
    implements Serializable {
  public static final GatewaySettings DEFAULTS =
      new GatewaySettings("127.0.0.1", 8080, "", 64, 4096, 1000, List.of(), List.of(), "", "");

  private static final int MAX_PORT = 65_535;
  private static final int MAX_BODY_MIB = 1024;
  private static final int MAX_VIDEO_MIB = 1 << 20;

  public GatewaySettings {
    require(!host.isBlank(), "host must name an address, such as 127.0.0.1");
    Ranges.require("port", port, 0, MAX_PORT);
    Ranges.require("max_body_mib", maxBodyMib, 1, MAX_BODY_MIB);
    Ranges.require("max_video_mib", maxVideoMib, 0, MAX_VIDEO_MIB);
    require(requestsPerSecond >= 1, "requests_per_second must be at least 1");
    allowedHosts = allowedHosts.stream().map(GatewaySettings::normalizeHost).toList();
    allowedOrigins = allowedOrigins.stream().map(GatewaySettings::normalizeOrigin).toList();
    vmcPerformer = Names.normalized(vmcPerformer);
    if (vmc.isEmpty()) {
      require(vmcPerformer.isEmpty(), "vmc_performer needs vmc, the HOST:PORT to send to");
    } else {
      parseTarget(vmc);
    }
  }

  /** Keeps the token out of logs. */
  @Override
  public String toString() {
    return "GatewaySettings[" + host + ":" + port + "]";
  }

  public int maxBodyBytes() {
    return maxBodyMib << 20;
  }

  public long maxVideoBytes() {
    return (long) maxVideoMib << 20;
  }

  /** Returns the VMC receiver's address, with its host name unresolved. */
  public InetSocketAddress vmcTarget() {
    return parseTarget(vmc);
  }

  private static InetSocketAddress parseTarget(String text) {
    String problem = "vmc must be HOST:PORT, such as 127.0.0.1:39539";
    int colon = text.lastIndexOf(':');
    require(text.matches("[^\\s/]+:\\d{1,5}"), problem);
    int port = Integer.parseInt(text.substring(colon + 1));
    require(port >= 1 && port <= MAX_PORT, problem);
    return InetSocketAddress.createUnresolved(text.substring(0, colon), port);
  }

  private static String normalizeHost(String name) {
    require(
        name.matches("[\\w.-]+|\\[[\\p{XDigit}:.]+]"),
        "allowed_hosts takes names with no scheme or port, not \"" + name + "\"");
    return name.toLowerCase(Locale.ROOT);
  }

  /** Returns an origin as a browser sends it: in lower case, with no path and no default port. */
  private static String normalizeOrigin(String text) {
    String problem = "allowed_origins takes SCHEME://HOST[:PORT], not \"" + text + "\"";
    try {
      URI uri = new URI(text.toLowerCase(Locale.ROOT));
      require(
          uri.getScheme() != null && uri.getAuthority() != null && uri.getPath().length() <= 1,
          problem);
      return (uri.getScheme() + "://" + uri.getAuthority())
          .replaceFirst("^(http://.*):80$", "$1")
          .replaceFirst("^(https://.*):443$", "$1");
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(problem, e);
    }
  }

  private static void require(boolean condition, String problem) {
    if (!condition) {
      throw new IllegalArgumentException(problem);
    }
  }
}

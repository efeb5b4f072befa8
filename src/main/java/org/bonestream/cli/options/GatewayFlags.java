package org.bonestream.cli.options;

import picocli.CommandLine.Option;

/** Where the gateway listens. */
public final class GatewayFlags extends SettingFlags {
  @Option(
      names = "--http-port",
      paramLabel = "N",
      description = "The gateway's port; 0 takes a free one (default: 8080).")
  void port(int value) {
    set("gateway.port", value);
  }
}

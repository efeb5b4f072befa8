package org.bonestream.cli.options;

import picocli.CommandLine.Option;

/** Which Kafka a command talks to. */
public final class BrokerFlags extends SettingFlags {
  @Option(
      names = "--bootstrap",
      paramLabel = "HOST:PORT",
      description = "Your own Kafka (default: the one that run starts, at 127.0.0.1:9092).")
  void bootstrap(String value) {
    set("kafka.bootstrap", value);
  }
}

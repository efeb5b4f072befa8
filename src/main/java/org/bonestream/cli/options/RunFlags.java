package org.bonestream.cli.options;

import picocli.CommandLine.Option;

/** Where {@code run} keeps its state, and its embedded broker. */
public final class RunFlags extends SettingFlags {
  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "For the broker, checkpoints and the log (default: data).")
  void data(String value) {
    set("job.data", value);
  }

  @Option(
      names = "--kafka-port",
      paramLabel = "N",
      description = "The embedded broker's port; 0 takes a free one (default: 9092).")
  void kafkaPort(int value) {
    set("kafka.port", value);
    set("kafka.bootstrap", "");
  }

  @Option(
      names = "--savepoint",
      paramLabel = "DIR",
      description = "Start from this savepoint, and not from the latest state in --data.")
  void savepoint(String value) {
    set("job.savepoint", value);
  }
}

package org.bonestream.system;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.bonestream.testing.JavaProcess;

/** A Kafka broker in a process of its own, so that it can be killed. */
public final class BrokerProcess {
  private BrokerProcess() {}

  public static void main(String[] args) throws Exception {
    System.out.println(
        "ready " + EmbeddedBroker.start(Path.of("kafka"), Integer.parseInt(args[0])).bootstrap());
    Thread.currentThread().join();
  }

  static JavaProcess start(Path folder, int port) throws Exception {
    Path tests =
        Path.of(BrokerProcess.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    String classPath = JavaProcess.classPath() + File.pathSeparator + tests;
    JavaProcess broker =
        JavaProcess.java(
            folder, List.of("-cp", classPath, BrokerProcess.class.getName(), "" + port), Map.of());
    broker.awaitOutput("ready");
    return broker;
  }
}

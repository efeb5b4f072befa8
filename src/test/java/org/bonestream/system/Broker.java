package org.bonestream.system;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.bonestream.cli.EmbeddedBroker;
import org.bonestream.testing.Product;

/** A Kafka broker in a process of its own, so that it can be killed. */
public final class Broker {
  private Broker() {}

  public static void main(String[] args) throws Exception {
    System.out.println(
        "ready " + EmbeddedBroker.start(Path.of("kafka"), Integer.parseInt(args[0])).bootstrap());
    Thread.currentThread().join();
  }

  static Product start(Path folder, int port) throws Exception {
    Path tests = Path.of(Broker.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    String classPath = Product.classPath() + File.pathSeparator + tests;
    Product broker =
        Product.java(
            folder, List.of("-cp", classPath, Broker.class.getName(), "" + port), Map.of());
    broker.awaitOutput("ready");
    return broker;
  }
}

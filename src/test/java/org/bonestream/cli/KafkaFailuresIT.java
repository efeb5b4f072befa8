package org.bonestream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import org.bonestream.cli.serve.EmbeddedBroker;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each command that talks to Kafka says why it cannot, in one line and with no password. */
class KafkaFailuresIT {
  @TempDir static Path folder;
  private static EmbeddedBroker broker;

  @BeforeAll
  static void start() throws Exception {
    broker = EmbeddedBroker.start(folder.resolve("kafka"), 0);
    KeyStore empty = KeyStore.getInstance("JKS");
    empty.load(null, null);
    try (OutputStream file = Files.newOutputStream(folder.resolve("trust.jks"))) {
      empty.store(file, "012345".toCharArray());
    }
  }

  @AfterAll
  static void stop() {
    broker.close();
  }

  private static Path job(String section, String options) throws IOException {
    return Files.writeString(
        folder.resolve("job.yaml"),
        """
        job: {data: FOLDER/data, out: FOLDER/out}
        gateway: {port: 0}
        kafka: {bootstrap: '%s', %s: {%s}}
        """
            .formatted(broker.bootstrap(), section, options)
            .replace("FOLDER", folder.toString()));
  }

  private static void assertRefused(String cause, String... args) {
    StringWriter err = new StringWriter();
    int status = Main.commandLine(args).setErr(new PrintWriter(err, true)).execute(args);
    assertThat(status).as(err.toString()).isEqualTo(2);
    assertThat(err.toString().lines().filter(line -> !line.contains("disk space is low")))
        .singleElement()
        .asString()
        .startsWith("error: Kafka at ")
        .contains(cause)
        .doesNotContain("hunter2", "Failed to create");
  }

  @ParameterizedTest
  @Timeout(240)
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          security.protocol: SSL, ssl.truststore: {location: FOLDER/trust.jks, password: hunter2} | password was incorrect
          security.protocol: SSL, ssl.truststore.location: FOLDER/none.jks | none.jks: no such file
          security.protocol: TLS | Invalid value TLS for configuration security.protocol
          security.protocol: SASL_PLAINTEXT, sasl.jaas.config: 'a.B required password=my hunter2;' | sasl.jaas.config: Value not specified for key [hidden]
          security.protocol: SASL_PLAINTEXT, sasl.jaas.config: 'a.B hunter2;' | control flag [hidden]
          security.protocol: SASL_PLAINTEXT, sasl: {mechanism: PLAIN, jaas.config: 'org.apache.kafka.common.security.plain.PlainLoginModule required username="u" password="hunter2";'} | client mechanism PLAIN, enabled mechanisms are
          """)
  void theRootCauseIsShownWhicheverClientHasIt(String options, String cause) throws IOException {
    String job = job("client", options).toString();
    assertRefused(cause, "run", job);
    assertRefused(cause, "gateway", job);
    assertRefused(cause, "replay", "samples/boxing", "--job", job);
    job("producer", options);
    assertRefused(cause, "run", job);
    assertRefused(cause, "replay", "samples/boxing", "--job", job);
    job("consumer", options);
    assertRefused(cause, "run", job);
  }
}

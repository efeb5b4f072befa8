package org.bonestream.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.bonestream.common.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
  @TempDir Path folder;

  private SettingsBuilder file(String yaml) throws IOException {
    return new SettingsBuilder().file(Files.writeString(folder.resolve("job.yaml"), yaml));
  }

  @Test
  void theShippedLiveJobStatesTheDefaultsAsDoesAnEmptyFile() throws IOException {
    assertThat(new SettingsBuilder().file(Path.of("jobs/live.yaml")).build())
        .isEqualTo(Settings.DEFAULTS);
    assertThat(file("# nothing\n").build()).isEqualTo(Settings.DEFAULTS);
  }

  @Test
  void kafkaAndFlinkOptionsPassThroughInEitherSpelling() throws IOException {
    Settings settings =
        file("""
            kafka:
              client: {security.protocol: SASL_SSL, sasl: {mechanism: PLAIN}}
              producer: {linger.ms: 50}
            flink:
              rest: {bind-port: 8081}
            """)
            .set("flink.pipeline.name", "x")
            .set("kafka.bootstrap", "broker:9093")
            .build();
    Map<String, String> client =
        Map.of(
            "security.protocol",
            "SASL_SSL",
            "sasl.mechanism",
            "PLAIN",
            "bootstrap.servers",
            "broker:9093");
    assertThat(settings.kafka().producerProperties())
        .containsAllEntriesOf(client)
        .containsEntry("linger.ms", "50");
    assertThat(settings.kafka().consumerProperties())
        .containsAllEntriesOf(client)
        .doesNotContainKey("linger.ms");
    assertThat(settings.flink()).isEqualTo(Map.of("rest.bind-port", "8081", "pipeline.name", "x"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          solve: {strenght: 2}            | unknown key 'solve.strenght'; the keys here are smoothing, strength
          kafak: {}                       | unknown key 'kafak'
          kafka: {topics: {pose: x}}      | unknown key 'kafka.topics.pose'
          solve: {strength: strong}       | solve.strength must be a number, not "strong"
          solve: {strength: 99}           | solve: strength must be from 0.1 to 10
          solve: {smoothing: both}        | solve.smoothing must be one of offline, live, off
          kafka: {port: 1.5}              | kafka.port must be a whole number
          kafka: {bootstrap: nowhere}     | bootstrap must be HOST:PORT
          job: {out: [a, b]}              | job.out takes one value
          kafka: {retention_h: 7d}        | kafka.retention_h must be a number with no unit
          kafka: {retention_h: -2}        | retention_h, unless it is 0 or -1, must be from
          job: &a {name: *a}              | too deeply nested
          job: 3                          | job must hold keys and values
          {job: {}, job: {}}              | Duplicate field 'job'
          job: {out: [                    | broken YAML
          """)
  void aMistakeIsNamedWithItsFile(String yaml, String message) {
    assertThatThrownBy(() -> file(yaml))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("job.yaml", message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "012345",
        "1e3",
        "0x1F",
        "1_000",
        "true",
        "False",
        "no",
        "1.10",
        ".inf",
        "2024-01-01",
        "123456789012345678901234567890"
      })
  void textIsKeptAsItIsWritten(String text) throws IOException {
    Settings settings =
        file("""
            job: {name: TEXT, out: TEXT}
            kafka:
              topics: {takes: TEXT}
              client: {ssl.truststore.password: &secret TEXT}
              producer: {ssl: {key.password: *secret}}
              consumer: {list: [TEXT, TEXT]}
            flink: {s3.secret-key: TEXT}
            gateway: {token: TEXT}
            """
                .replace("TEXT", text))
            .build();
    assertThat(
            List.of(
                settings.job().name(),
                settings.job().out(),
                settings.kafka().topics().takes(),
                settings.gateway().token()))
        .containsOnly(text);
    assertThat(settings.kafka().client()).isEqualTo(Map.of("ssl.truststore.password", text));
    assertThat(settings.kafka().producer()).isEqualTo(Map.of("ssl.key.password", text));
    assertThat(settings.kafka().consumer()).isEqualTo(Map.of("list", text + "," + text));
    assertThat(settings.flink()).isEqualTo(Map.of("s3.secret-key", text));
  }

  @Test
  void numbersKeepTheirYamlSpellingsAndCanBeOverridden() throws IOException {
    Settings settings =
        file("{kafka: {port: 0x1F90}, takes: {max_performers: 1_000, silence_s: 1e1, jump_s: 2}, job: {archive: true}}")
            .set("job.archive", "off")
            .set("takes.jump_s", "2.5")
            .build();
    assertThat(settings.kafka().port()).isEqualTo(8080);
    assertThat(settings.takes().maxPerformers()).isEqualTo(1000);
    assertThat(settings.takes().silenceS()).isEqualTo(10);
    assertThat(settings.takes().jumpS()).isEqualTo(2.5);
    assertThat(settings.job().archive()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "!hunter2",
        "&hunter2",
        "*hunter2",
        "!x!hunter2",
        "!!hunter2",
        "@hunter2",
        "'hunter2"
      })
  void aPasswordThatYamlMisreadsIsRefusedAndNotShown(String password) {
    assertThatThrownBy(() -> file("kafka:\n  client:\n    ssl.key.password: " + password + "\n"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("broken YAML")
        .hasMessageNotContaining("hunter2");
  }

  /** YAML reads a bare {@code off} as false. */
  @Test
  void smoothingCanBeTurnedOffWithoutQuotes() throws IOException {
    assertThat(file("solve: {smoothing: off}").build().solve().smoothing()).hasToString("OFF");
    assertThat(file("job: {archive: off}").build().job().archive()).isFalse();
  }

  @Test
  void filesAreFoundBesideAJobFileInAnyEncoding() throws IOException {
    Files.createFile(folder.resolve("rig.glb"));
    Path job =
        Files.writeString(
            folder.resolve("job.yaml"), "export:\r\n  rig: rig.glb\r\n", StandardCharsets.UTF_16);
    assertThat(new SettingsBuilder().file(job).build().export().rig())
        .isEqualTo(folder.resolve("rig.glb").toString());
  }

  @Test
  void aDamagedFileGivesSettingsOrARefusal() throws IOException {
    String yaml = Files.readString(Path.of("jobs/live.yaml")).replaceAll(" *#.*", "");
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < 300; round++) {
      StringBuilder damaged = new StringBuilder(yaml);
      String marks = "[]{}:,-&*!|>'\"\n\t~0. ";
      damaged.setCharAt(
          random.nextInt(yaml.length()), marks.charAt(random.nextInt(marks.length())));
      try {
        file(damaged.toString());
      } catch (BadInputException e) {
        assertThat(e).hasMessageContaining("job.yaml");
        refused++;
      }
    }
    assertThat(refused).isBetween(100, 299);
  }
}

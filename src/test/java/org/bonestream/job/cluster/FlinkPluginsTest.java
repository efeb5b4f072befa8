package org.bonestream.job.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;

class FlinkPluginsTest {
  @Test
  void theMetadataServiceIsAskedOnlyIfTheUserSaysSo() {
    Properties properties = new Properties();
    FlinkPlugins.disableInstanceMetadata(Map.of("AWS_EC2_METADATA_DISABLED", "false"), properties);
    assertThat(properties).isEmpty();
    FlinkPlugins.disableInstanceMetadata(Map.of(), properties);
    assertThat(properties).containsEntry("com.amazonaws.sdk.disableEc2Metadata", "true");
  }

  @Test
  void aReporterCountsInEitherSpellingUnlessTheListLeavesItOut() {
    Map<String, String> options =
        Map.of(
            "metrics.reporters", "a, b",
            "metrics.reporter.a.factory.class", "A",
            "metrics.reporter.a.port", "1",
            "metrics.reporter.b.class", "B",
            "metrics.reporter.c.factory.class", "C");
    assertThat(FlinkPlugins.reporters(options))
        .extracting(FlinkPlugins.ReporterOption::className)
        .containsExactly("A", "B");
  }
}

package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import org.bonestream.testing.Docs;
import org.bonestream.testing.ExternalTools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the manual's commands with no engine: Compose only resolves what each would act on. */
class DockerCommandsIT {
  @TempDir Path home;

  @Test
  void theyBuildOneImageAndShowTheTokenThatTheGatewayGets() throws Exception {
    Path compose = ExternalTools.program("docker-compose");
    ExternalTools.program("openssl");
    Path docker = Files.createDirectory(home.resolve("docker"));
    Files.copy(Path.of("docker/compose.yaml"), docker.resolve("compose.yaml"));
    String script =
        "unset BONESTREAM_TOKEN; cd '%s'; docker() { '%s' config > \"$2.yaml\"; }\n"
                .formatted(home, compose)
            + Docs.blocks("operations.md", "Docker", "sh").get(0);

    String shown = ExternalTools.run("sh", "-ec", script);

    JsonNode services =
        new YAMLMapper().readTree(docker.resolve("up.yaml").toFile()).path("services");
    String token = services.at("/gateway/environment/BONESTREAM_TOKEN").asText();
    assertThat(token).hasSize(32);
    assertThat(shown).contains("http://127.0.0.1:8080/?token=" + token);
    assertThat(docker.resolve("build.yaml")).exists();
    assertThat(services)
        .filteredOn(service -> service.has("build"))
        .singleElement()
        .satisfies(
            service -> assertThat(service.path("image")).isEqualTo(services.at("/gateway/image")));
    assertThat(ExternalTools.run("sh", "-ec", script))
        .as("a second start keeps the token")
        .isEqualTo(shown);
  }
}

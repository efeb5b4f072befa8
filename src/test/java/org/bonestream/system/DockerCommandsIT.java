package org.bonestream.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bonestream.testing.Docs;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.JavaProcess;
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

  /**
   * Follows the Dockerfile in a folder that stands for the image's root. The jar is the test's own,
   * and the steps that need the base image's package manager or users are left out.
   */
  @Test
  void theImageFetchesTheModelsAndThenDetectsWithoutNpm() throws Exception {
    ExternalTools.program("npm");
    ExternalTools.program("sha256sum");
    Path models = Files.createDirectory(home.resolve("models"));
    Map<String, String> environment = new HashMap<>(Map.of("PATH", home.toString()));
    List<String> allowed = Files.readAllLines(Path.of(".dockerignore"));
    String detected = "";
    for (String step :
        Files.readString(Path.of("docker/Dockerfile")).replace("\\\n", "").lines().toList()) {
      List<String> words = List.of(step.replace("/opt/", home + "/opt/").split(" +", -1));
      if (step.startsWith("RUN npm ")) {
        ExternalTools.run(
            "env",
            "npm_config_prefer_offline=true",
            "sh",
            "-ec",
            "cd \"$0\"; " + step.substring("RUN ".length()),
            models);
      } else if (step.startsWith("COPY --from=models /models ")) {
        Files.move(models, withParents(words.get(3)));
      } else if (step.matches("COPY [^- ]\\S* /opt/\\S+")) {
        assertThat(allowed).anyMatch(line -> ("!" + words.get(1)).startsWith(line));
        Files.copy(Path.of(words.get(1)), withParents(words.get(2)));
      } else if (step.startsWith("ENV ")) {
        String[] variable = words.get(1).split("=", 2);
        environment.put(variable[0], variable[1]);
      } else if (step.startsWith("RUN java -jar ")) {
        assertThat(environment).containsKey("XDG_CACHE_HOME");
        try (JavaProcess check =
            JavaProcess.start(environment, home, words.subList(4, words.size()).toArray())) {
          assertThat(check.exitStatus()).as(check.errors()).isZero();
          detected = check.output();
        }
      }
    }
    assertThat(detected).contains("mediapipe33", "150").doesNotContain("fetching");
  }

  private static Path withParents(String file) throws IOException {
    Files.createDirectories(Path.of(file).resolveSibling(""));
    return Path.of(file);
  }
}

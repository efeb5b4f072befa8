package org.bonestream.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.testing.Docs;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.JavaProcess;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page in Chromium, and the clients of docs/gateway.md, against the whole product. */
class PageIT {
  private static final Path RECORDING = Path.of("samples/boxing/cam0.jsonl").toAbsolutePath();
  private static final String TOKEN = "open-sesame";

  @TempDir static Path folder;
  private static JavaProcess product;

  @BeforeAll
  static void start() throws Exception {
    product =
        JavaProcess.serve(
            folder, "--format=bvh,glb,jsonl,csv", "--parallelism=1", "--set=takes.silence_s=600");
  }

  @AfterAll
  static void stop() throws Exception {
    product.close();
  }

  /** The steps are in page.js. */
  @Test
  void anOperatorWatchesPlaysAndDownloads(@TempDir Path downloads) throws Exception {
    Path chromium = ExternalTools.program("chromium");
    ExternalTools.nodeModule("playwright-core");
    String secret = "gateway.token=" + TOKEN;
    try (JavaProcess second =
        JavaProcess.start(
            folder,
            "gateway",
            "--bootstrap",
            product.bootstrap(),
            "--http-port=0",
            "--set",
            secret)) {
      second.awaitOutput("ready");
      ExternalTools.run(
          "node",
          "src/test/node/page.js",
          chromium,
          product.url(),
          second.url(),
          TOKEN,
          RECORDING,
          Docs.blocks("gateway.md", "A client", "js").get(0),
          folder.resolve("desktop"),
          downloads);
      assertThat(second.stop()).isZero();
    }
    assertAreArchivedFiles(downloads, 3);
    Path csv =
        filesIn(downloads).stream().filter(f -> f.toString().endsWith(".csv")).findAny().get();
    assertThat(Files.readAllLines(csv).get(1)).startsWith("\"'=1+1\",");
  }

  @Test
  void theShortClientSendsARecordingAndSavesItsTake(@TempDir Path downloads) throws Exception {
    Path client = Path.of("docs/client.py").toAbsolutePath();
    assertThat(Files.readAllLines(client)).hasSizeLessThan(20);
    Path python = ExternalTools.program("python3");
    String inFolder = "cd \"$0\" && exec \"$@\"";
    assertThat(
            ExternalTools.run(
                "sh", "-c", inFolder, downloads, python, client, product.url(), RECORDING))
        .contains("'accepted': " + (Files.readAllLines(RECORDING).size() + 1));
    assertAreArchivedFiles(downloads, 4);
  }

  private static void assertAreArchivedFiles(Path downloads, int count) throws Exception {
    List<Path> archived = filesIn(folder.resolve("out"));
    assertThat(filesIn(downloads))
        .hasSize(count)
        .allSatisfy(
            download ->
                assertThat(archived)
                    .filteredOn(file -> file.endsWith(download.getFileName()))
                    .anySatisfy(file -> assertThat(download).hasSameBinaryContentAs(file)));
  }

  private static List<Path> filesIn(Path root) throws Exception {
    try (Stream<Path> tree = Files.walk(root)) {
      return tree.filter(Files::isRegularFile).toList();
    }
  }
}

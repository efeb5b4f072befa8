package org.bonestream.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.awt.image.BufferedImage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.bonestream.detect.DetectedFrame;
import org.bonestream.detect.DetectedPose;
import org.bonestream.detect.DetectorSize;
import org.bonestream.detect.ModelStore;
import org.bonestream.detect.PoseTracker;
import org.bonestream.testing.Docs;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.Ffmpeg;
import org.bonestream.testing.JavaProcess;
import org.bonestream.video.ImageStream;
import org.bonestream.video.RgbImage;
import org.bonestream.video.VideoIndex;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page in Chromium, and the clients of docs/gateway.md, against the whole product. */
class PageIT {
  private static final Path RECORDING = Path.of("samples/boxing/cam0.jsonl").toAbsolutePath();
  private static final Path SALSA = Path.of("sample-videos/salsa").toAbsolutePath();
  private static final String TOKEN = "open-sesame";

  @TempDir static Path folder;
  private static JavaProcess product;

  @BeforeAll
  static void start() throws Exception {
    product =
        JavaProcess.serve(
            folder,
            "--format=bvh,glb,jsonl,csv",
            "--parallelism=1",
            "--set=takes.silence_s=600",
            "--detector=lite",
            "--set=gateway.allowed_hosts=stage.example");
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

  /** The steps are in video.js. */
  @Test
  void theCameraAndDroppedVideosGiveTakes(@TempDir Path files) throws Exception {
    List<Object> command = nodeCommand("video.js");
    command.add(
        Ffmpeg.run(
            "-i",
            SALSA.resolve("cam0.mp4"),
            "-frames:v 4 -pix_fmt yuv420p",
            files.resolve("camera.y4m")));
    for (String name : List.of("cam0.mp4", "cam1.mp4")) {
      command.add(
          Ffmpeg.run(
              "-i", SALSA.resolve(name), "-frames:v 30 -q:v 2 -c:v mpeg4", files.resolve(name)));
    }
    ExternalTools.run(command.toArray());
    JsonNode takes = new GatewayClient(product.url()).get("/takes?performer=upload").json();
    assertThat(takes).hasSize(1);
    assertThat(takes.at("/0/cameras").fieldNames()).toIterable().containsExactly("cam0", "cam1");
    assertThat(takes.at("/0/frames/used").asInt()).isEqualTo(60);
  }

  /** The first image tests the person detector, and the others the tracking. */
  @Test
  void theJvmFindsTheSameLandmarksAsGooglesBrowserBuild(@TempDir Path files) throws Exception {
    List<Object> command = nodeCommand("landmarks.js");
    List<DetectedFrame> ours = new ArrayList<>();
    try (ImageStream video = VideoIndex.of(SALSA.resolve("cam0.mp4")).segments().get(0).open();
        PoseTracker tracker =
            new PoseTracker(ModelStore.ofUser().load(DetectorSize.LITE, "", note -> {}))) {
      for (int i = 0; i < 6; i++) {
        RgbImage image = video.next();
        ours.add(tracker.track(image));
        // MediaPipe's filter passes over an image at time 0, so the browser's clock starts later.
        command.addAll(
            List.of(1_000_000 + image.timestampUs(), png(image, files.resolve(i + ".png"))));
      }
    }
    List<JsonNode> theirs =
        ExternalTools.run(command.toArray()).lines().map(GatewayClient::json).toList();

    assertThat(theirs).hasSameSizeAs(ours);
    for (int i = 0; i < ours.size(); i++) {
      DetectedFrame frame = ours.get(i);
      DetectedPose pose = frame.people().get(0);
      JsonNode image = theirs.get(i).get("image");
      double pixels =
          meanDistance(pose.image(), image, frame.width(), frame.height(), frame.width(), 0);
      double millimetres =
          meanDistance(pose.world(), theirs.get(i).get("world"), 1000, 1000, 1000, 0);

      assertThat(pixels).as("pixels in image %d", i).isLessThan(0.1);
      assertThat(millimetres).as("millimetres in image %d", i).isLessThan(0.3);
      assertThat(meanDistance(pose.image(), image, 0, 0, 0, 1)).as("visibility").isLessThan(0.001);
    }
  }

  private static List<Object> nodeCommand(String script) {
    Path chromium = ExternalTools.program("chromium");
    ExternalTools.program("npm");
    ExternalTools.nodeModule("playwright-core");
    return new ArrayList<>(List.of("node", "src/test/node/" + script, chromium, product.url()));
  }

  private static Path png(RgbImage image, Path file) throws Exception {
    BufferedImage copy =
        new BufferedImage(image.width(), image.height(), BufferedImage.TYPE_INT_RGB);
    for (int y = 0; y < image.height(); y++) {
      for (int x = 0; x < image.width(); x++) {
        copy.setRGB(
            x, y, image.value(x, y, 0) << 16 | image.value(x, y, 1) << 8 | image.value(x, y, 2));
      }
    }
    ImageIO.write(copy, "png", file.toFile());
    return file;
  }

  /** The scales are those of x, y, z and visibility. */
  private static double meanDistance(float[] ours, JsonNode theirs, double... scales) {
    assertThat(theirs).hasSize(33);
    double total = 0;
    for (int point = 0; point < 33; point++) {
      double squares = 0;
      for (int axis = 0; axis < 4; axis++) {
        squares +=
            Math.pow(
                scales[axis] * (ours[4 * point + axis] - theirs.get(point).get(axis).asDouble()),
                2);
      }
      total += Math.sqrt(squares);
    }
    return total / 33;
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

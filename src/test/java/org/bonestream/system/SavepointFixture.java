package org.bonestream.system;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipOutputStream;
import org.bonestream.capture.Frame;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.SyntheticSources;
import org.bonestream.testing.Waiting;

/** Makes a fixture for {@link SavepointIT}. Its one argument is the new zip file. */
public final class SavepointFixture {
  private SavepointFixture() {}

  public static void main(String[] args) throws Exception {
    List<Frame> before = new ArrayList<>(SyntheticSources.sensorCalibration("sensors"));
    List<Frame> after = new ArrayList<>();
    List<List<Frame>> cameras =
        Stream.of("cam0", "cam1", "cam2")
            .map(name -> SampleFrames.sample("walk-turn/" + name + ".jsonl").subList(0, 60))
            .toList();
    for (List<Frame> take :
        List.of(
            SampleFrames.take("one camera", 0, 290),
            SampleFrames.interleaved(cameras),
            SyntheticSources.keypoints2d("flat keypoints", 40),
            SyntheticSources.rawSensors("sensors", 5_000_000, 80),
            SyntheticSources.arkitJoints("arkit", 30))) {
      int cut = take.size() - 15;
      before.addAll(take.subList(0, cut));
      after.addAll(take.subList(cut, take.size()));
    }
    Path folder = Files.createTempDirectory("fixture");
    try (JavaProcess run =
        JavaProcess.serve(folder, "--parallelism", 2, "--set=kafka.partitions=1")) {
      KafkaClients kafka = new KafkaClients(run.bootstrap());
      kafka.send(before);
      Waiting.until(
          "all have poses", () -> FaultScenario.times(kafka.read("poses", 1)).size() == 5);
      Thread.sleep(5000);
      run.stop();
    }
    try (ZipOutputStream zip = FixtureZips.create(args[0]);
        var saved =
            Files.newDirectoryStream(
                folder.resolve("data/checkpoints/bonestream/run-1"), "savepoint-*")) {
      FixtureZips.add(zip, "savepoint", saved.iterator().next());
      FixtureZips.add(zip, "out", folder.resolve("out"));
      FixtureZips.add(
          zip, "before.jsonl", SampleFrames.write(folder.resolve("before.jsonl"), before));
      FixtureZips.add(zip, "after.jsonl", SampleFrames.write(folder.resolve("after.jsonl"), after));
    }
  }
}

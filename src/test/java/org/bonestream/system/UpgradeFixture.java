package org.bonestream.system;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipOutputStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.bonestream.capture.Frame;
import org.bonestream.testing.JavaProcess;
import org.bonestream.testing.SampleFrames;

/**
 * Makes a fixture for {@link UpgradeIT}: the {@code --data} folder and the archive that the jar
 * named by {@code -Dbonestream.jar} leaves behind. The arguments are {@code stopped} or {@code
 * killed}, and the new zip file.
 */
public final class UpgradeFixture {
  /** Archived well before the end. */
  static final List<Frame> DONE = SampleFrames.take("done", "", "scene", 0, 30);

  /**
   * Ends just before the process does, so that its files may be there while the state still lists
   * it.
   */
  static final List<Frame> ENDING = SampleFrames.take("ending", "", "scene", 0, 40);

  static final List<Frame> OPEN = SampleFrames.take("open", 0, 320);

  /** So many frames of the open take are sent before the end. */
  static final int SENT = 290;

  private UpgradeFixture() {}

  public static void main(String[] args) throws Exception {
    Path folder = Files.createTempDirectory("fixture");
    try (JavaProcess run =
        JavaProcess.serve(
            folder,
            "--parallelism",
            2,
            "--set=kafka.partitions=2",
            "--set=job.checkpoint_s=5",
            "--format=bvh,jsonl")) {
      KafkaClients kafka = new KafkaClients(run.bootstrap());
      keepForEver(kafka);
      kafka.send(OPEN.subList(0, SENT - 20));
      kafka.send(DONE);
      kafka.send(List.of(Frame.end("done", "")));
      kafka.read("takes", 1);
      kafka.send(OPEN.subList(SENT - 20, SENT));
      kafka.send(ENDING);
      kafka.send(List.of(Frame.end("ending", "")));
      kafka.read("poses", DONE.size() + ENDING.size() + SENT);
      if (args[0].equals("killed")) {
        run.kill();
      } else {
        run.stop();
      }
    }
    try (ZipOutputStream zip = FixtureZips.create(args[1])) {
      for (String part : List.of("data/kafka", "data/checkpoints", "out")) {
        FixtureZips.add(zip, part, folder.resolve(part));
      }
    }
  }

  /** Or the broker would delete the frames once the fixture is a week old. */
  private static void keepForEver(KafkaClients kafka) throws Exception {
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", kafka.bootstrap()))) {
      admin
          .incrementalAlterConfigs(
              Map.of(
                  new ConfigResource(ConfigResource.Type.TOPIC, "landmarks"),
                  List.of(
                      new AlterConfigOp(
                          new ConfigEntry("retention.ms", "-1"), AlterConfigOp.OpType.SET))))
          .all()
          .get();
    }
  }
}

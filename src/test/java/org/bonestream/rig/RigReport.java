package org.bonestream.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.bonestream.export.Exporter;
import org.bonestream.export.Played;
import org.bonestream.export.Takes;
import org.bonestream.skeleton.Motion;
import org.bonestream.testing.Offline;
import org.bonestream.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Prints the table of docs/rigs.md. It runs only by name: {@code mvn test -Dtest=RigReport}. */
class RigReport {
  @Test
  void everyRigFollowsTheSolvedBenchmark(@TempDir Path folder) throws IOException {
    List<Motion> takes = new ArrayList<>();
    for (String clip : Takes.CLIPS) {
      Path recording = Shared.path("benchmark/" + clip).resolve("cam0.jsonl");
      if (Files.exists(recording)) {
        takes.add(Offline.solve(Offline.frames(recording), Offline.settings()).motion());
      }
    }
    for (RealRig rig : RealRig.ALL) {
      StringBuilder row = new StringBuilder("| `" + rig + "` |");
      for (Path file : List.of(rig.path(), rig.withShortLegs(folder))) {
        Exporter exporter = Takes.exporter("--rig", file, "--format", "glb");
        Likeness likeness = new Likeness();
        for (Motion take : takes) {
          likeness.add(
              take,
              new Played(Takes.write(exporter, take, folder.resolve("take")).get(0)),
              rig::name,
              1);
        }
        row.append(
            String.format(
                Locale.ROOT,
                " %.1f | %.1f |",
                likeness.direction.getAverage(),
                likeness.inContact.getAverage()));
        assertThat(likeness.direction.getAverage()).as("%s", file).isLessThan(3);
        assertThat(likeness.inContact.getAverage()).as("%s", file).isLessThan(2);
      }
      System.out.println(row);
    }
  }
}

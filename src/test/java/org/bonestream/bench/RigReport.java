package org.bonestream.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.bonestream.export.Exporter;
import org.bonestream.export.Motions;
import org.bonestream.export.PlayedAnimation;
import org.bonestream.rig.RealRig;
import org.bonestream.rig.RetargetingError;
import org.bonestream.skeleton.Motion;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.ReferenceData;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Prints the table of docs/rigs.md. It runs only by name: {@code mvn test -Dtest=RigReport}. */
@Tag(ReferenceData.TAG)
class RigReport {
  @Test
  void everyRigFollowsTheSolvedBenchmark(@TempDir Path folder) throws IOException {
    List<Motion> takes = new ArrayList<>();
    for (String clip : Motions.CLIPS) {
      Path recording = ReferenceData.path("benchmark/" + clip).resolve("cam0.jsonl");
      if (Files.exists(recording)) {
        takes.add(
            InProcessConverter.solve(
                    InProcessConverter.frames(recording), InProcessConverter.settings())
                .motion());
      }
    }
    for (RealRig rig : RealRig.ALL) {
      StringBuilder row = new StringBuilder("| `" + rig + "` |");
      for (Path file : List.of(rig.path(), rig.withShortLegs(folder))) {
        Exporter exporter = Motions.exporter("--rig", file, "--format", "glb");
        RetargetingError error = new RetargetingError();
        for (Motion take : takes) {
          error.add(
              take,
              new PlayedAnimation(Motions.write(exporter, take, folder.resolve("take")).get(0)),
              rig::name,
              1);
        }
        row.append(
            String.format(
                Locale.ROOT,
                " %.1f | %.1f |",
                error.directionDegrees.getAverage(),
                error.contactSlide.getAverage()));
        assertThat(error.directionDegrees.getAverage()).as("%s", file).isLessThan(3);
        assertThat(error.contactSlide.getAverage()).as("%s", file).isLessThan(2);
      }
      System.out.println(row);
    }
  }
}

package org.bonestream.rig;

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

/** Prints the table of docs/rigs.md. With the argument {@code truth}, for the true motion. */
public final class RigReport {
  private RigReport() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createDirectories(Path.of("target", "rig-report"));
    List<Motion> takes = new ArrayList<>();
    for (String clip : Takes.CLIPS) {
      Path recording = Shared.path("benchmark/" + clip).resolve("cam0.jsonl");
      if (args.length > 0) {
        takes.add(Takes.truth(clip));
      } else if (Files.exists(recording)) {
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
                " %.1f | %.2f |",
                likeness.direction.getAverage(),
                likeness.slide.getAverage()));
        System.err.println(exporter.notes());
      }
      System.out.println(row);
    }
  }
}

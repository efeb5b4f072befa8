package org.bonestream.fusion.camera;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SkewTest {
  @TempDir Path folder;

  @Test
  void theSkewOfACameraMatrixIsUsedAndKept() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("a.json"),
            """
    {"a": {"matrix": [[700, 40, 320], [0, 700, 240], [0, 0, 1]],
           "rotation": [0, 0, 0], "translation": [0, 0, 3]}}
    """);
    CalibrationFiles.write(CalibrationFiles.read(file), folder.resolve("b.toml"));
    Lens read = CalibrationFiles.read(folder.resolve("b.toml")).cameras().get(0).lens();
    List<Lens> restored = new ArrayList<>();
    Stateful reader = io -> io.values(restored, Lens.CODEC);
    StateIo.restore(reader, StateIo.save(io -> io.values(List.of(read), Lens.CODEC)));
    double[] point = new double[2];
    restored.get(0).project(0.1, 0.25, point);
    assertThat(point).containsExactly(new double[] {400, 415}, within(1e-6));
    assertThat(restored.get(0).unproject(400, 415, point)).isTrue();
    assertThat(point).containsExactly(new double[] {0.1, 0.25}, within(1e-6));
  }
}

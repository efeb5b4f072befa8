package org.bonestream.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.testing.SampleFrames;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which videos of a folder are recordings. Finding them opens no decoder. */
class VideoSearchTest {
  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  private Path video(String name) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.write(folder.resolve(name), new byte[] {0, 0, 0, 8, 'f', 't', 'y', 'p'});
  }

  private List<Integer> videoCounts(Path... inputs) {
    return Inputs.find(List.of(inputs), InputSettings.DEFAULTS, notes::add).stream()
        .map(recording -> recording.videos().size())
        .toList();
  }

  @Test
  void videosNamedAsCamerasAreOneTake() throws IOException {
    for (String name : List.of("cam1.mp4", "cam2.MOV", "jump.webm")) {
      video(name);
    }
    assertThat(videoCounts(folder)).containsExactlyInAnyOrder(2, 1);
  }

  @Test
  void aProjectsLandmarksAreUsedAndNotTheVideosThatTheyCameFrom() throws IOException {
    Path video = video("videos/cam1.mp4");
    SampleFrames.write(folder.resolve("pose/cam1.jsonl"), SampleFrames.take("p", 0, 3));
    assertThat(videoCounts(folder)).containsExactly(0);
    assertThat(notes).singleElement().asString().contains("1 video passed over");
    assertThat(videoCounts(video.getParent())).containsExactly(1);
    assertThat(videoCounts(folder, video)).containsExactlyInAnyOrder(0, 1);
  }
}

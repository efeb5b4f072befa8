package org.bonestream.export.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.bonestream.export.table.DuckDb.number;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.JointAngles;
import org.bonestream.skeleton.Pose;
import org.bonestream.testing.Docs;
import org.joml.Quaterniond;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The DuckDB queries of docs/analytics.md, over an archive whose answers are known. */
class AnalyticsQueriesTest {
  @TempDir static Path folder;
  private static DuckDb duck;
  private static List<String> queries;

  @BeforeAll
  static void archive() throws Exception {
    Path out = folder.resolve("out");
    KnownMotions.archive(
        KnownMotions.take("squat", 200, AnalyticsQueriesTest::squat), out.resolve("squat"));
    KnownMotions.archive(
        KnownMotions.take("walk", 200, AnalyticsQueriesTest::walk), out.resolve("hall/walk"));
    KnownMotions.archive(
        KnownMotions.take("work", 400, AnalyticsQueriesTest::work), out.resolve("work"));
    queries = Docs.blocks("analytics.md", "Questions in DuckDB", "sql");
    assertThat(queries).hasSize(4);
    duck = new DuckDb(folder);
    duck.query(queries.get(0));
  }

  @AfterAll
  static void close() throws Exception {
    duck.close();
  }

  @Test
  void kneesAreComparedWithoutGuessedFrames() throws Exception {
    Map<String, Object> first = duck.query(queries.get(1)).get(0);
    assertThat(first).containsEntry("performer", "squat");
    assertThat(number(first, "left_deg")).isEqualTo(110);
    assertThat(number(first, "difference_deg")).isEqualTo(20);
  }

  @Test
  void stepsGiveCadenceAndSpeed() throws Exception {
    List<Map<String, Object>> rows = duck.query(queries.get(2));
    assertThat(rows).hasSize(1);
    assertThat(rows.get(0))
        .containsEntry("performer", "walk")
        .containsEntry("steps", 7L)
        .containsEntry("steps_per_minute", 120.0)
        .containsEntry("metres_per_second", 1.5);
  }

  @Test
  void sustainedPosturesAreFoundAndShortOnesLeftOut() throws Exception {
    assertThat(duck.query(queries.get(3)))
        .map(row -> List.of(row.get("posture"), row.get("from_s"), row.get("seconds")))
        .containsExactly(List.of("stooped", 1.0, 3.0), List.of("arm raised", 6.0, 1.5));
  }

  @Test
  void theDocsDefineEveryAngle() throws Exception {
    String page = Files.readString(Path.of("docs/analytics.md"));
    for (String angle : JointAngles.NAMES) {
      assertThat(page).contains("| `" + angle.replaceFirst("^(left|right)_", "SIDE_") + "` |");
    }
  }

  /** Deepest at one second. After three, the left shin is guessed, and wrongly. */
  private static Pose squat(double seconds) {
    double depth = Math.max(0, 1 - Math.abs(seconds - 1));
    Pose pose = KnownMotions.pose(seconds > 3 ? 150 : 110 * depth, 90 * depth, 0);
    pose.confidence()[Bone.LEFT_LOWER_LEG.ordinal()] = seconds > 3 ? 0.2f : 1;
    return pose;
  }

  /** Two steps and 1.5 m a second, on a diagonal. */
  private static Pose walk(double seconds) {
    Pose pose =
        KnownMotions.pose(0, 0, seconds % 1 < 0.5 ? Pose.LEFT_FOOT_DOWN : Pose.RIGHT_FOOT_DOWN);
    pose.root()[0] = (float) (0.9 * seconds);
    pose.root()[2] = (float) (1.2 * seconds);
    return pose;
  }

  private static Pose work(double seconds) {
    Pose pose = KnownMotions.pose(0, 0, 0);
    if ((seconds >= 1 && seconds <= 4) || (seconds >= 5 && seconds <= 5.5)) {
      Pose.store(new Quaterniond().rotationX(1), pose.rotations(), Bone.HIPS.ordinal());
    } else if (seconds >= 6 && seconds <= 7.5) {
      Pose.store(new Quaterniond().rotationZ(1), pose.rotations(), Bone.LEFT_UPPER_ARM.ordinal());
    }
    return pose;
  }
}

package org.bonestream.export.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.bonestream.export.table.DuckDb.number;

import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TablesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"csv", "parquet"})
  void eachValueIsInTheColumnThatNamesIt(String format) throws Exception {
    Pose pose = KnownMotions.pose(90, 0, Pose.RIGHT_FOOT_DOWN);
    pose.root()[0] = 2;
    pose.confidence()[Bone.LEFT_HAND.ordinal()] = 0.25f;
    KnownMotions.archive(KnownMotions.take("Zoë \"Z\", 2\nb", 3, seconds -> pose), folder);
    try (DuckDb duck = new DuckDb(folder)) {
      List<Map<String, Object>> rows = duck.query("FROM 'first." + format + "'");
      assertThat(rows).hasSize(3);
      Map<String, Object> last = rows.get(2);
      assertThat(last)
          .hasSize(170)
          .doesNotContainValue(null)
          .containsEntry("performer", "Zoë \"Z\", 2\nb")
          .containsEntry("take", "first")
          .containsEntry("frame", 2L)
          .containsEntry("timestamp_us", KnownMotions.START_US + 40_000)
          .containsEntry("time_s", 0.04)
          .containsEntry("left_foot_contact", false)
          .containsEntry("right_foot_contact", true);
      Map.of(
              "left_lower_leg_qx", Math.sqrt(0.5),
              "right_lower_leg_qw", 1.0,
              "hips_x", 2.0,
              "left_hand_x", 2.703,
              "left_foot_y", 0.5702,
              "left_foot_z", -0.4438,
              "left_knee_flexion", 90.0,
              "right_knee_flexion", 0.0,
              "left_hand_confidence", 0.25,
              "right_hand_confidence", 1.0)
          .forEach(
              (name, value) ->
                  assertThat(number(last, name)).as(name).isCloseTo(value, within(1e-4)));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"=1+1", "+1", "-2+3", "@SUM(A1)", " =1+1", "\t1", "\uFF1D1+1"})
  void aNameLikeAFormulaIsTextInCsvAndUntouchedInParquet(String name) throws Exception {
    KnownMotions.archive(KnownMotions.take(name, 1, seconds -> KnownMotions.pose(0, 0, 0)), folder);
    assertThat(Files.readAllLines(folder.resolve("first.csv")).get(1))
        .startsWith("\"'" + name + "\",\"first\",0,");
    try (DuckDb duck = new DuckDb(folder)) {
      assertThat(duck.query("FROM 'first.parquet'").get(0)).containsEntry("performer", name);
    }
  }

  @Test
  void aLongTakeIsWrittenInGroupsAndAlwaysAsTheSameBytes() throws Exception {
    int frames = ParquetTable.ROWS_PER_GROUP + 10;
    Motion take = KnownMotions.take("p", frames, seconds -> KnownMotions.pose(seconds, 0, 0));
    KnownMotions.archive(take, folder);
    ByteArrayOutputStream again =
        new ByteArrayOutputStream() {
          @Override
          public void close() {
            throw new AssertionError("the stream is the caller's");
          }
        };
    ParquetTable.write(take, again);
    assertThat(folder.resolve("first.parquet")).hasBinaryContent(again.toByteArray());
    try (DuckDb duck = new DuckDb(folder)) {
      assertThat(duck.query("FROM parquet_file_metadata('first.parquet')").get(0))
          .containsEntry("num_rows", (long) frames)
          .containsEntry("num_row_groups", 2L);
      String error = "SELECT max(abs(left_knee_flexion - time_s)) AS worst FROM 'first.parquet'";
      assertThat(number(duck.query(error).get(0), "worst")).isLessThan(0.01);
    }
  }
}

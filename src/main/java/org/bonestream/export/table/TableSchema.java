package org.bonestream.export.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.JointAngles;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.joml.Vector3d;

/** What a table holds. Users' queries name these columns: add to them, but change none. */
final class TableSchema {
  static final List<Column> ALL = all();

  private static final int QUATERNION_DECIMALS = 6;
  private static final int METRE_DECIMALS = 5;
  private static final int DEGREE_DECIMALS = 2;
  private static final int CONFIDENCE_DECIMALS = 3;

  /** One for each method of {@link RowWriter}. */
  enum ColumnType {
    TEXT,
    WHOLE,
    SECONDS,
    MEASURE,
    FLAG
  }

  record Column(String name, ColumnType kind) {}

  private TableSchema() {}

  /** Gives one value for each of {@link #ALL}. */
  static void fill(Motion motion, long frame, Pose pose, RowWriter cells) {
    cells.text(motion.performer());
    cells.text(motion.take());
    cells.whole(frame);
    cells.whole(pose.timestampUs());
    cells.seconds(frame * motion.frameSeconds());
    measures(pose.rotations(), QUATERNION_DECIMALS, cells);
    for (Vector3d joint : motion.skeleton().positions(pose)) {
      cells.measure((float) joint.x, METRE_DECIMALS);
      cells.measure((float) joint.y, METRE_DECIMALS);
      cells.measure((float) joint.z, METRE_DECIMALS);
    }
    measures(JointAngles.of(pose, motion.skeleton()), DEGREE_DECIMALS, cells);
    cells.flag((pose.contacts() & Pose.LEFT_FOOT_DOWN) != 0);
    cells.flag((pose.contacts() & Pose.RIGHT_FOOT_DOWN) != 0);
    measures(pose.confidence(), CONFIDENCE_DECIMALS, cells);
  }

  private static void measures(float[] values, int decimals, RowWriter cells) {
    for (float value : values) {
      cells.measure(value, decimals);
    }
  }

  private static List<Column> all() {
    List<Column> all = new ArrayList<>();
    all.add(new Column("performer", ColumnType.TEXT));
    all.add(new Column("take", ColumnType.TEXT));
    all.add(new Column("frame", ColumnType.WHOLE));
    all.add(new Column("timestamp_us", ColumnType.WHOLE));
    all.add(new Column("time_s", ColumnType.SECONDS));
    addForEachBone(all, "_qx", "_qy", "_qz", "_qw");
    addForEachBone(all, "_x", "_y", "_z");
    JointAngles.NAMES.forEach(name -> all.add(new Column(name, ColumnType.MEASURE)));
    all.add(new Column("left_foot_contact", ColumnType.FLAG));
    all.add(new Column("right_foot_contact", ColumnType.FLAG));
    addForEachBone(all, "_confidence");
    return List.copyOf(all);
  }

  private static void addForEachBone(List<Column> all, String... suffixes) {
    for (Bone bone : Bone.ALL) {
      for (String suffix : suffixes) {
        all.add(new Column(bone.name().toLowerCase(Locale.ROOT) + suffix, ColumnType.MEASURE));
      }
    }
  }
}

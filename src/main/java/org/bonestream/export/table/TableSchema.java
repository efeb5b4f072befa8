package org.bonestream.export.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.JointAngles;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.joml.Vector3d;

/** The columns of a table. Users' queries name them, so add columns but change none. */
final class TableSchema {
  static final List<Column> ALL = all();

  private static final int QUATERNION_DECIMALS = 6;
  private static final int METER_DECIMALS = 5;
  private static final int DEGREE_DECIMALS = 2;
  private static final int CONFIDENCE_DECIMALS = 3;

  /** One for each method of {@link RowWriter}. */
  enum ColumnType {
    TEXT,
    INTEGER,
    SECONDS,
    REAL,
    BOOL
  }

  record Column(String name, ColumnType type) {}

  private TableSchema() {}

  /** Writes one frame's row: a value for each column of {@link #ALL}, in that order. */
  static void fill(Motion motion, long frame, Pose pose, RowWriter row) {
    row.text(motion.performer());
    row.text(motion.take());
    row.integer(frame);
    row.integer(pose.timestampUs());
    row.seconds(frame * motion.frameSeconds());
    reals(pose.rotations(), QUATERNION_DECIMALS, row);
    for (Vector3d joint : motion.skeleton().positions(pose)) {
      row.real((float) joint.x, METER_DECIMALS);
      row.real((float) joint.y, METER_DECIMALS);
      row.real((float) joint.z, METER_DECIMALS);
    }
    reals(JointAngles.of(pose, motion.skeleton()), DEGREE_DECIMALS, row);
    row.bool((pose.contacts() & Pose.LEFT_FOOT_DOWN) != 0);
    row.bool((pose.contacts() & Pose.RIGHT_FOOT_DOWN) != 0);
    reals(pose.confidence(), CONFIDENCE_DECIMALS, row);
  }

  private static void reals(float[] values, int decimals, RowWriter row) {
    for (float value : values) {
      row.real(value, decimals);
    }
  }

  private static List<Column> all() {
    List<Column> all = new ArrayList<>();
    all.add(new Column("performer", ColumnType.TEXT));
    all.add(new Column("take", ColumnType.TEXT));
    all.add(new Column("frame", ColumnType.INTEGER));
    all.add(new Column("timestamp_us", ColumnType.INTEGER));
    all.add(new Column("time_s", ColumnType.SECONDS));
    addForEachBone(all, "_qx", "_qy", "_qz", "_qw");
    addForEachBone(all, "_x", "_y", "_z");
    JointAngles.NAMES.forEach(name -> all.add(new Column(name, ColumnType.REAL)));
    all.add(new Column("left_foot_contact", ColumnType.BOOL));
    all.add(new Column("right_foot_contact", ColumnType.BOOL));
    addForEachBone(all, "_confidence");
    return List.copyOf(all);
  }

  private static void addForEachBone(List<Column> all, String... suffixes) {
    for (Bone bone : Bone.ALL) {
      for (String suffix : suffixes) {
        all.add(new Column(bone.name().toLowerCase(Locale.ROOT) + suffix, ColumnType.REAL));
      }
    }
  }
}

package org.bonestream.gateway;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.bonestream.export.ExportSettings;
import org.bonestream.export.Exporter;
import org.bonestream.message.TakeRecord;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;

/** Builds frame, pose and take messages for the gateway's tests. */
public final class SampleMessages {
  private static final Exporter EXPORTER = Exporter.create(ExportSettings.DEFAULTS);

  private SampleMessages() {}

  public static String frame(String performer, long timestampUs) {
    return frame(performer, "cam0", timestampUs, 1);
  }

  public static String frame(String performer, String camera, long timestampUs, double visibility) {
    String points = String.join(",", Collections.nCopies(33, "[0.1,0.2,0.3," + visibility + "]"));
    return "{\"performer\":\"%s\",\"camera\":\"%s\",\"timestamp_us\":%s,\"world\":[%s]}"
        .formatted(performer, camera, timestampUs, points);
  }

  static byte[] pose(String performer, long timestampUs) {
    return pose(performer, Pose.rest(timestampUs, Skeleton.STANDARD));
  }

  public static byte[] pose(String performer, Pose pose) {
    return EXPORTER.poseWriter().message(performer, "take", pose, Skeleton.STANDARD);
  }

  static byte[] take(String performer, String... files) {
    TakeRecord.Frames frames = new TakeRecord.Frames(30, 30, 0, 0, 0);
    return new TakeRecord(
            performer,
            "take",
            "take",
            "mediapipe33",
            List.of(files),
            0,
            1,
            30,
            "end",
            frames,
            Map.of(),
            Map.of(),
            List.of(),
            List.of())
        .toJson();
  }
}

package org.bonestream.message;

import java.util.List;
import java.util.Map;

/**
 * The message that announces a take whose files are complete in the archive. {@code
 * schemas/take.schema.json} defines the format.
 *
 * @param take the files' name without its suffix, before it was made safe for file systems
 * @param liveTake the name that the take's poses carried on the topic; nearly always the same
 * @param files relative to the archive folder, with {@code /} between folders
 * @param startUs the first frame's time, on the performer's clock
 * @param endedBy {@code end}, {@code new_take}, {@code clock_jump}, {@code silence} or {@code
 *     end_of_input}
 * @param cameras metrics and flags by camera name
 * @param notes what was concluded or assumed about the input
 */
public record TakeRecord(
    String performer,
    String take,
    String liveTake,
    String layout,
    List<String> files,
    long startUs,
    double durationS,
    double fps,
    String endedBy,
    Frames frames,
    Map<String, Double> quality,
    Map<String, Map<String, Object>> cameras,
    List<String> warnings,
    List<String> notes) {

  /**
   * Frame counts.
   *
   * @param written frames in each file
   * @param used input frames that went into the take, from all cameras
   * @param filled frames that were dropped on the way or had nobody in them
   * @param late frames that came too late for a live pose; the files do use them
   * @param duplicate frames that were left out because their camera had sent that time before
   */
  public record Frames(long written, long used, long filled, long late, long duplicate) {}

  public static TakeRecord fromJson(byte[] json) {
    return Json.read(json, TakeRecord.class);
  }

  public byte[] toJson() {
    return Json.write(this);
  }
}

package org.bonestream.message;

import org.jspecify.annotations.Nullable;

/**
 * A message of the {@code status} topic: the heartbeat of one reader task, or a problem of any
 * task. {@code schemas/status.schema.json} defines the format, and {@link JobHealth} reads it.
 *
 * @param timeMs Unix time on the sender's clock
 * @param reader null in a problem's message, and in the first release's heartbeats
 * @param problem one sentence, which is repeated as often as a heartbeat while it holds
 */
public record StatusMessage(
    String job, long timeMs, @Nullable ReaderStatus reader, @Nullable String problem) {
  /** The name of a job whose settings give none. */
  public static final String DEFAULT_JOB = "bonestream";

  /** How often a task sends its heartbeat or its problem. */
  public static final long INTERVAL_MS = 2000;

  /**
   * The state of one of the tasks that read frames.
   *
   * @param topic the topic that it reads
   * @param task its index, from 0 to {@code tasks - 1}
   * @param restarts how often Flink has restarted it since the job was submitted
   * @param uptimeS the time since it last started
   * @param stopped true in its last heartbeat
   * @param checkpointAgeS the time since a checkpoint completed; null if none has since it started
   * @param lagS how long its oldest unread message has waited
   * @param lagMessages how many messages of its partitions are unread
   */
  public record ReaderStatus(
      String topic,
      int task,
      int tasks,
      int restarts,
      double uptimeS,
      boolean stopped,
      @Nullable Double checkpointAgeS,
      double checkpointIntervalS,
      double lagS,
      long lagMessages) {}

  public static StatusMessage fromJson(byte[] json) {
    return Json.read(json, StatusMessage.class);
  }

  public byte[] toJson() {
    return Json.write(this);
  }
}

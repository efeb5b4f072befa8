package org.bonestream.take;

import org.bonestream.export.Exporter;
import org.bonestream.message.Reject;
import org.bonestream.settings.TakeSettings;
import org.bonestream.solve.SolveConfig;

/**
 * What a {@link PerformerSession} needs from its operator: its settings, its clock, and where its
 * results go.
 */
public interface SessionContext {
  TakeSettings settings();

  SolveConfig solveConfig();

  Exporter exporter();

  CameraOrderHints orderHints();

  /** Whether live poses are wanted. */
  boolean isLive();

  /** Milliseconds on a clock that runs only while the job is caught up. */
  long nowMs();

  /** How far that clock is behind the arrival of the current message. */
  long clockLagMs();

  void pose(String performer, byte[] message);

  /** Counts time spent in live solves. */
  void countSolveTime(long nanoseconds);

  void reject(Reject reject);

  /**
   * Every frame of a take comes here once, duplicates included, and each camera's in the order of
   * arrival.
   */
  void store(OpenTake take, byte[] frame, Timing timing);

  void ended(OpenTake take, EndReason reason);

  /** Whether a frame came in time for its live pose. Stored by name. */
  enum Timing {
    IN_TIME,
    LATE,
    DUPLICATE
  }
}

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

  void pose(String performer, byte[] message);

  /** Counts time spent in live solves. */
  void countSolveTime(long nanoseconds);

  void reject(Reject reject);

  /** Every frame of a take comes here once, in the order of arrival, duplicates included. */
  void store(OpenTake take, byte[] frame, Timing timing);

  void ended(OpenTake take, EndReason reason);

  /** Whether a frame came in time for its live pose. */
  enum Timing {
    IN_TIME,
    LATE,
    DUPLICATE
  }
}

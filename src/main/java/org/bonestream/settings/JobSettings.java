package org.bonestream.settings;

import java.io.Serializable;
import org.bonestream.common.Ranges;
import org.bonestream.message.StatusMessage;
import org.jspecify.annotations.Nullable;

/**
 * Where the job runs and keeps things.
 *
 * @param name of the Flink job, its consumer group and its transactions
 * @param out the archive folder: a path, or a URI of one of Flink's file systems
 * @param data the folder of checkpoints, the log and the embedded broker
 * @param cluster HOST:PORT of a Flink session cluster's REST address; empty for the embedded one
 * @param parallelism 0 for one for each processor, at most 8, or the cluster's default
 * @param archive whether takes are written to files
 * @param checkpointS null for the cluster's interval, or else {@link #DEFAULT_CHECKPOINT_S}
 * @param state null for the cluster's backend, or else the heap
 * @param savepoint to start from, in place of the latest checkpoint; empty for none
 */
public record JobSettings(
    String name,
    String out,
    String data,
    String cluster,
    int parallelism,
    boolean archive,
    @Nullable Double checkpointS,
    @Nullable StateBackend state,
    String savepoint)
    implements Serializable {
  /** Flink's number of key groups. It cannot change once state exists. */
  public static final int MAX_PARALLELISM = 720;

  public static final JobSettings DEFAULTS =
      new JobSettings(StatusMessage.DEFAULT_JOB, "out", "data", "", 0, true, null, null, "");

  public static final double DEFAULT_CHECKPOINT_S = 2;

  /** Where keyed state lives between checkpoints. */
  public enum StateBackend {
    HEAP,
    ROCKSDB
  }

  public JobSettings {
    if (!name.matches("[\\w.-]{1,100}")) {
      throw new IllegalArgumentException(
          "name takes up to 100 letters, digits, dots and dashes, not '" + name + "'");
    }
    if (out.isBlank() || data.isBlank()) {
      throw new IllegalArgumentException("out and data must each name a folder");
    }
    if (!cluster.isEmpty() && !cluster.matches("[^\\s/]+:\\d{1,5}")) {
      throw new IllegalArgumentException("cluster must be HOST:PORT, not '" + cluster + "'");
    }
    Ranges.require("parallelism", parallelism, 0, MAX_PARALLELISM);
    if (checkpointS != null) {
      Ranges.require("checkpoint_s", checkpointS, 0.1, 300);
    }
  }
}

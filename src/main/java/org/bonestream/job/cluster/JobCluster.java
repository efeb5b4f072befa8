package org.bonestream.job.cluster;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.common.JobID;
import org.apache.flink.core.execution.CheckpointType;

/** What is asked of a cluster beyond Flink's {@code JobClient}. */
interface JobCluster {
  /** Empty if the cluster does not know the job. */
  CompletableFuture<Optional<JobSnapshot>> report(JobID job);

  CompletableFuture<Long> triggerCheckpoint(JobID job, CheckpointType type);
}

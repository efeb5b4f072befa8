package org.bonestream.job.cluster;

import java.util.List;
import org.apache.flink.api.common.JobStatus;

/**
 * What a cluster says of a job.
 *
 * @param tasksRunning whether all tasks have restored their state and run
 * @param latestState the path of the latest checkpoint or savepoint that the job completed, which
 *     Flink may have deleted since; empty if it completed none
 * @param failures the latest ones, in any order
 */
record JobSnapshot(
    JobStatus status, boolean tasksRunning, String latestState, List<JobFailure> failures) {}

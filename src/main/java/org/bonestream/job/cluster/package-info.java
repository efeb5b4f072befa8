/**
 * Flink's options, the folder of checkpoints, and control of a running job. Start with {@link
 * FlinkOptions}.
 */
package org.bonestream.job.cluster;

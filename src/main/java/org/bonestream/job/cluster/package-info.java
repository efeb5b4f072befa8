/**
 * Flink's options and plug-ins, the embedded cluster, the folder of checkpoints, and control of a
 * running job. Start with {@link JobLauncher}.
 */
package org.bonestream.job.cluster;

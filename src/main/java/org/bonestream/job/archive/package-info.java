/**
 * Stages the frames of open takes, and turns ended takes into files, through Flink's file systems.
 * Start with {@link Archive}.
 */
package org.bonestream.job.archive;

/**
 * Keeps the frames of open takes, and turns ended takes into files, through Flink's file systems.
 */
package org.bonestream.job.archive;

/** The job from files to the archive, and its reader. Start with {@link ConvertJob}. */
package org.bonestream.job.convert;

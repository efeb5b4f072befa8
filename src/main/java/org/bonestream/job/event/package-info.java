/** The records of the job's streams, and their serializer. Start with {@link Event}. */
package org.bonestream.job.event;

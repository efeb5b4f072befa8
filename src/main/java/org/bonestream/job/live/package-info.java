/** The job from Kafka to Kafka: its source, decoder and sink. Start with {@link LiveJob}. */
package org.bonestream.job.live;

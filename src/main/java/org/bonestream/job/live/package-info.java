/**
 * The job from Kafka to Kafka: its source, decoder and sink. Start with {@link LiveJob}.
 *
 * <p>{@link OffsetCheck} decides where a restored partition goes on. {@link ReaderHeartbeat} and
 * {@link ProblemReporter} write the {@code status} topic.
 */
package org.bonestream.job.live;

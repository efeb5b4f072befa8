/**
 * What {@code run} starts and stops around the job: the embedded broker, the topics and the
 * gateway. Start with {@link LocalStack}.
 */
package org.bonestream.cli.serve;

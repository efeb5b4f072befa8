/**
 * The gateway's Kafka clients: a producer of frames, and views of the topics of takes, landmarks,
 * rejects and status. Start with {@link TopicFollower}.
 *
 * <p>A new view is a class that owns a follower, as {@link RecentRejects} does. All writing goes
 * through {@link FrameProducer}.
 */
package org.bonestream.gateway.topics;

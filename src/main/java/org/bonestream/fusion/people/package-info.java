/**
 * Matches the anonymous tracks of several cameras, such as OpenPose gives, to people, and drops
 * bystanders. It runs on a whole recording, before fusion.
 *
 * <p>Start with {@link PeopleMatcher}. The rules for which tracks are one person are in {@link
 * CrossViewTracker}, and the rule for who is a performer is in {@link PeopleMatcher}.
 */
package org.bonestream.fusion.people;

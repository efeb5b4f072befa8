package org.bonestream.solve.floor;

import org.bonestream.skeleton.Pose;

/**
 * A smoothed pose whose contacts are not yet held in place.
 *
 * @param pose with +Y truly up; its own contacts are ignored
 * @param floorKnown whether the floor is at y = 0 already. Otherwise it may be at any height.
 */
public record UngroundedPose(Pose pose, boolean floorKnown, ContactEvidence evidence) {}

/**
 * Trains the pose model with PyTorch, through DJL. The examples pass through the solver's own
 * features, so training and solving cannot differ in them.
 *
 * <p>Start with {@link PoseTraining}.
 */
package org.bonestream.train.pose;

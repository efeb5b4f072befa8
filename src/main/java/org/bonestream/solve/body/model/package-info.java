/**
 * The learned model that turns landmarks of any layout into bone axes, contacts and the way up.
 *
 * <p>Start with {@link PoseModel}. A change to {@link PoseFeatures} or {@link PoseOutputs} needs
 * new weights, which {@code train.pose} makes.
 */
package org.bonestream.solve.body.model;

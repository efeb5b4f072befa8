/**
 * Turns six calibrated inertial sensors (IMUs) into poses, foot contacts and root motion, with a
 * small neural network.
 *
 * <p>Start with {@link InertialSolvers}. {@link SensorWindow} defines the network's input and
 * {@link InertialOutputs} its output; a change to either needs new weights.
 */
package org.bonestream.solve.inertial;

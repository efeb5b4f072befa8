/**
 * A small neural network in plain Java: its weights file and its inference.
 *
 * <p>Start with {@link Mlp}.
 */
package org.bonestream.solve.net;

/**
 * Trains the shipped weights from recorded motion. Training is seeded, and gives the same bits on
 * every run.
 *
 * <p>Start with {@link Recipe}. A new model is another implementation of it, listed in {@link
 * Recipes}.
 */
package org.bonestream.train;

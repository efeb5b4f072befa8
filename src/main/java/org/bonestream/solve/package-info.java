/**
 * Turns frames into poses. This package joins the steps of a solve and resamples the result; its
 * subpackages hold the steps.
 *
 * <p>Start with {@link SolvedTake}. It solves a whole take, and {@link LiveChain} solves frames as
 * they arrive. A new kind of source needs a {@link SourceKind}, a {@link LiveSolver} and an {@link
 * OfflineSolver}, and a case in each of those two classes.
 */
package org.bonestream.solve;

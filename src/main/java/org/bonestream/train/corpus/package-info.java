/**
 * The detector's output for rendered performers, with the true motion: its files, and its making.
 *
 * <p>Start with {@link Corpus}.
 */
package org.bonestream.train.corpus;

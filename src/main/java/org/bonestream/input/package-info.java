/**
 * Finds the recordings in the files and folders that users give, and reads them as frames.
 *
 * <p>Start with {@link Inputs}. Code outside this package uses only that class, {@link Recording},
 * {@link RecordingSink} and {@link InputSettings}.
 *
 * <p>A detector's output is read in two steps. A parser in {@code json}, {@code table} or {@code
 * npy} fills in the types of {@code raw}, and {@code infer} then finds the layout, the timestamps
 * and the people. The product's own messages need no inference, and {@code messages} reads them
 * directly.
 *
 * <p>A new file format is a parser that adds raw frames to a raw recording, and a constant of
 * {@link FileKind} that detects it. Its extension goes into {@link FileKind} and {@link
 * PerformerNames}, and an example into the tests' {@code FileExample}.
 */
package org.bonestream.input;

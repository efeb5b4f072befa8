package org.bonestream.job;

import java.io.Serializable;
import org.bonestream.export.Exporter;
import org.bonestream.job.archive.Archive;
import org.bonestream.settings.TakeSettings;
import org.bonestream.solve.SolveConfig;
import org.jspecify.annotations.Nullable;

/**
 * The settings of the keyed operator.
 *
 * @param live whether to solve live poses, and end takes by time
 * @param archive null if takes are not written
 */
public record OperatorConfig(
    TakeSettings takes,
    SolveConfig solveConfig,
    Exporter exporter,
    boolean live,
    @Nullable Archive archive)
    implements Serializable {}

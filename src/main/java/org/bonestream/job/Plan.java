package org.bonestream.job;

import java.io.Serializable;
import org.bonestream.export.Exporter;
import org.bonestream.job.archive.Archive;
import org.bonestream.settings.TakeSettings;
import org.bonestream.solve.Solving;
import org.jspecify.annotations.Nullable;

/**
 * What the keyed operator is to do.
 *
 * @param live whether to solve live poses, and end takes by time
 * @param archive null if takes are not written
 */
record Plan(
    TakeSettings takes, Solving solving, Exporter exporter, boolean live, @Nullable Archive archive)
    implements Serializable {}

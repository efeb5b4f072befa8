package org.bonestream.job.event;

import java.util.List;

/**
 * How the reading of a recording stands.
 *
 * @param done false in those that only show progress
 * @param fingerprint of the files' content, the settings and the build; empty if unreadable
 * @param skipped whether an earlier run has converted just this
 * @param performers how many keys its frames were sent under
 */
public record ReadReport(
    boolean done,
    String fingerprint,
    boolean skipped,
    long frames,
    int performers,
    List<String> notes,
    List<String> warnings) {}

package org.bonestream.solve.body.root;

import org.bonestream.solve.floor.ContactEvidence;
import org.joml.Quaterniondc;
import org.joml.Vector3dc;

/**
 * What one frame says of where the body is.
 *
 * @param position the root in metres, in the camera's or the source's own space
 * @param rangeError the expected error of the distance from a camera, as a fraction of it
 * @param toLevel the rotation from that space to level space
 * @param groundedLogOdds the log odds that some part of the body is on the floor
 * @param cut whether the body jumped since the frame before, so that nothing may be smoothed across
 */
public record RootEvidence(
    RootSource source,
    Vector3dc position,
    double rangeError,
    Quaterniondc toLevel,
    double groundedLogOdds,
    ContactEvidence contacts,
    boolean cut) {}

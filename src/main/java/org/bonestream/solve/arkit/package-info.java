/**
 * Turns the 91 joint matrices of ARKit's body tracking into poses.
 *
 * <p>Start with {@link ArkitSolvers}. A new file format for the neutral skeleton goes into {@link
 * NeutralFiles}.
 */
package org.bonestream.solve.arkit;

/**
 * Reads and validates rig files: GLB, glTF, VRM and BVH. Start with {@link RigFiles}.
 *
 * <p>A new format is a reader that returns a {@link RigFile}, and a test of the file's first bytes
 * in {@link RigFiles#read}.
 */
package org.bonestream.rig.reader;

/**
 * Decides which node of a rig is which humanoid bone. Start with {@link BoneFinder}.
 *
 * <p>Another tool's bone names go in the alias table of {@link BonesByName}, and its prefixes in
 * the ignored tokens of {@link BoneName}.
 */
package org.bonestream.rig.mapping;

/**
 * Retargets the built-in skeleton's motion onto a user's humanoid rig. Start with {@link Rig}.
 *
 * <p>A rig is read from its file ({@code reader}) into a node hierarchy ({@code scene}), its
 * humanoid bones are identified ({@code mapping}), and it is brought into a T-pose. {@link
 * Retargeter} then poses it frame by frame. A new rule for how a node follows the performer goes in
 * {@link BoneDriver}.
 */
package org.bonestream.rig;

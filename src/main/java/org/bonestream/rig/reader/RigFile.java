package org.bonestream.rig.reader;

import java.util.List;
import java.util.Map;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.Node;
import org.joml.Quaterniond;
import org.jspecify.annotations.Nullable;

/**
 * The contents of a rig's file, whatever its format.
 *
 * @param declaredBones the humanoid bones that the file itself names, as VRM does
 * @param alternatePose the world rotations of a second pose, for when the rest pose will not do: a
 *     skin's bind pose, or a BVH file's first frame
 * @param model null for a BVH file
 * @param skins null for a BVH file
 */
public record RigFile(
    List<Node> nodes,
    Map<HumanoidBone, Integer> declaredBones,
    Map<Integer, Quaterniond> alternatePose,
    @Nullable GltfModel model,
    @Nullable GltfSkins skins) {}

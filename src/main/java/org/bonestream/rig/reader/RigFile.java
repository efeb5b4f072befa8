package org.bonestream.rig.reader;

import java.util.List;
import java.util.Map;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.Node;
import org.joml.Quaterniond;
import org.jspecify.annotations.Nullable;

/**
 * What a rig's file says.
 *
 * @param stated the humanoid bones that it names itself, as VRM does
 * @param otherPose world rotations of a second pose, for where the one at rest will not do: a
 *     skin's bind pose, or a BVH file's first frame
 * @param model null for a BVH file; likewise {@code skins}
 */
public record RigFile(
    List<Node> nodes,
    Map<HumanoidBone, Integer> stated,
    Map<Integer, Quaterniond> otherPose,
    @Nullable GltfModel model,
    @Nullable GltfSkins skins) {}

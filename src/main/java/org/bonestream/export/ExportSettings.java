package org.bonestream.export;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import org.bonestream.skeleton.RotationSpace;

/**
 * What is written for each take and each pose.
 *
 * @param formats the files of each take: any of bvh, glb, jsonl, vrma, csv, parquet, smpl,
 *     features, arkit-bvh, landmarks and overlay
 * @param rotationOrder the order of a BVH joint's rotation channels: xyz, xzy, yxz, yzx, zxy or zyx
 * @param rig a GLB, glTF, VRM or BVH file whose skeleton is animated in place of the built-in one;
 *     empty for none
 * @param rigMap a JSON or YAML file from humanoid bone names to the rig's node names, for the bones
 *     that are not found by themselves; empty for none
 * @param rotationSpace how a pose message states the rig's rotations: relative, absolute or
 *     from_bind
 * @param poseFields what pose messages and jsonl lines carry besides rotations: any of positions,
 *     angles and contacts
 */
public record ExportSettings(
    List<String> formats,
    RotationOrder rotationOrder,
    String rig,
    String rigMap,
    RotationSpace rotationSpace,
    List<PoseField> poseFields)
    implements Serializable {
  public static final ExportSettings DEFAULTS =
      new ExportSettings(
          List.of("bvh", "glb", "jsonl"),
          RotationOrder.ZXY,
          "",
          "",
          RotationSpace.RELATIVE,
          List.of());

  /** An optional part of a pose message. */
  public enum PoseField {
    POSITIONS,
    ANGLES,
    CONTACTS
  }

  public ExportSettings {
    formats =
        formats.stream().map(name -> name.strip().toLowerCase(Locale.ROOT)).distinct().toList();
    if (formats.isEmpty()) {
      throw new IllegalArgumentException(
          "formats must name at least one of " + OutputFormat.names());
    }
    for (String name : formats) {
      if (!OutputFormat.names().contains(name)) {
        throw new IllegalArgumentException(
            "'"
                + name
                + "' is not a format; choose from "
                + String.join(", ", OutputFormat.names()));
      }
    }
    if (rig.isEmpty() && !rigMap.isEmpty()) {
      throw new IllegalArgumentException("rig_map needs a rig");
    }
    if (rig.isEmpty() && rotationSpace != RotationSpace.RELATIVE) {
      throw new IllegalArgumentException("rotation_space needs a rig");
    }
    poseFields = List.copyOf(poseFields);
  }
}

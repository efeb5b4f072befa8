package org.bonestream.cli.options;

import picocli.CommandLine.Option;

/** What is written for each take and each pose. */
public final class ExportFlags extends SettingFlags {
  @Option(
      names = "--format",
      paramLabel = "LIST",
      description = "Files to write, such as bvh,glb,jsonl,overlay,landmarks.")
  void format(String list) {
    set("export.formats", list);
  }

  @Option(
      names = "--rotation-order",
      paramLabel = "ORDER",
      description = "Of BVH channels, such as zxy.")
  void rotationOrder(String order) {
    set("export.rotation_order", order);
  }

  @Option(
      names = "--rig",
      paramLabel = "FILE",
      description = "A GLB, glTF, VRM or BVH skeleton to animate.")
  void rig(String file) {
    set("export.rig", file);
  }

  @Option(names = "--rig-map", paramLabel = "FILE", description = "Names the rig's humanoid bones.")
  void rigMap(String file) {
    set("export.rig_map", file);
  }

  @Option(
      names = "--rotation-space",
      paramLabel = "SPACE",
      description = "Of a rig's rotations in poses: relative (default), absolute or from_bind.")
  void rotationSpace(String space) {
    set("export.rotation_space", space);
  }

  @Option(
      names = "--pose-fields",
      paramLabel = "LIST",
      description = "What poses also carry: any of positions,angles,contacts.")
  void poseFields(String list) {
    set("export.pose_fields", list);
  }
}

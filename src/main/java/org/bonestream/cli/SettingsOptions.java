package org.bonestream.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.bonestream.settings.Settings;
import org.bonestream.settings.SettingsBuilder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that are short for a setting. They hold over the job file. */
public final class SettingsOptions {
  private final Map<String, String> flags = new LinkedHashMap<>();

  @Option(names = "--job", paramLabel = "FILE", description = "Take settings from a job file.")
  private @Nullable Path jobFile;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Any setting of a job file, such as solve.strength=2.")
  private Map<String, String> values = new LinkedHashMap<>();

  @Option(
      names = "--format",
      paramLabel = "LIST",
      description = "Files to write, such as bvh,glb,jsonl.")
  void format(String list) {
    flags.put("export.formats", list);
  }

  @Option(
      names = "--rotation-order",
      paramLabel = "ORDER",
      description = "Of BVH channels, such as zxy.")
  void rotationOrder(String order) {
    flags.put("export.rotation_order", order);
  }

  @Option(
      names = "--rig",
      paramLabel = "FILE",
      description = "A GLB, glTF, VRM or BVH skeleton to animate.")
  void rig(String file) {
    flags.put("export.rig", file);
  }

  @Option(names = "--rig-map", paramLabel = "FILE", description = "Names the rig's humanoid bones.")
  void rigMap(String file) {
    flags.put("export.rig_map", file);
  }

  @Option(
      names = "--rotation-space",
      paramLabel = "SPACE",
      description = "Of a rig's rotations in poses: relative (default), absolute or from_bind.")
  void rotationSpace(String space) {
    flags.put("export.rotation_space", space);
  }

  @Option(
      names = "--pose-fields",
      paramLabel = "LIST",
      description = "What poses also carry: any of positions,angles,contacts.")
  void poseFields(String list) {
    flags.put("export.pose_fields", list);
  }

  @Option(
      names = "--arkit-neutral",
      paramLabel = "FILE",
      description = "The neutral skeleton of the device that ran ARKit.")
  void arkitNeutral(String file) {
    flags.put("arkit.neutral", file);
  }

  @Option(
      names = "--smoothing",
      paramLabel = "MODE",
      description = "offline (default), live or off.")
  void smoothing(String mode) {
    flags.put("solve.smoothing", mode);
  }

  @Option(
      names = "--strength",
      paramLabel = "N",
      description = "How much to smooth, 0.1 to 10 (default: 1).")
  void strength(String strength) {
    flags.put("solve.strength", strength);
  }

  @Option(
      names = "--fov",
      paramLabel = "DEGREES",
      description = "A single camera's field of view, across the diagonal.")
  void fieldOfView(String degrees) {
    flags.put("solve.field_of_view", degrees);
  }

  @Option(names = "--calibration", paramLabel = "FILE", description = "The cameras' calibration.")
  void calibration(String file) {
    flags.put("fusion.calibration", file);
  }

  @Option(
      names = "--fps",
      paramLabel = "N",
      description = "The rate of input with no timestamps; other input is resampled to it.")
  void fps(String rate) {
    flags.put("input.fps", rate);
  }

  @Option(
      names = "--layout",
      paramLabel = "NAME",
      description = "The order of the points, such as body25b.")
  void layout(String name) {
    flags.put("input.layout", name);
  }

  @Option(
      names = "--cameras",
      paramLabel = "HOW",
      description = "together: a folder's recordings are views of one take; apart: they are not.")
  void cameras(String how) {
    flags.put("input.cameras", how);
  }

  @Option(names = "--mirror", description = "The picture was mirrored, as a selfie camera's is.")
  void mirror(boolean mirrored) {
    flags.put("capture.mirror", Boolean.toString(mirrored));
  }

  @Option(
      names = "--image-size",
      paramLabel = "WxH",
      description = "The picture's size in pixels, such as 720x1280.")
  void imageSize(String size) {
    flags.put("capture.image_size", size);
  }

  @Option(names = "--units", paramLabel = "UNIT", description = "Of world landmarks: m, cm or mm.")
  void units(String unit) {
    flags.put("capture.units", unit);
  }

  @Option(
      names = "--up",
      paramLabel = "AXIS",
      description = "The input's up axis, such as z or -y.")
  void up(String axis) {
    flags.put("capture.up", axis);
  }

  /** For a command's own flags; one that was not given is null, and changes nothing. */
  void flag(String key, @Nullable Object value) {
    if (value != null) {
      flags.put(key, value.toString());
    }
  }

  void jobFile(@Nullable Path file) {
    if (file != null) {
      jobFile = file;
    }
  }

  public Settings load() {
    return load(new SettingsBuilder());
  }

  Settings load(SettingsBuilder builder) {
    if (jobFile != null) {
      builder.file(jobFile);
    }
    values.forEach(builder::set);
    flags.forEach(builder::set);
    return builder.build();
  }
}

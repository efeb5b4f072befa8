package org.bonestream.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bonestream.common.text.Names;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.video.PictureSequence;
import org.jspecify.annotations.Nullable;

/**
 * Decides from their names which sources in one folder are the cameras of one take, as in a
 * Pose2Sim project.
 */
final class CameraGroups {
  private static final Pattern CAMERA =
      Pattern.compile(
          "(?i)(?<![a-z])(camera|cam|view)([-_ ]?\\d+|[-_ ]?[a-z](?![a-z])|[-_ ](left|right|front|back|side|top))");
  private static final Pattern POSE2SIM_FOLDER = Pattern.compile("pose(-sync|-associated|-2d)?");

  /**
   * The sources of one recording.
   *
   * @param label the folder that holds them, followed by what their names have in common if the
   *     folder has other recordings too
   * @param cameras the name of each source's camera
   */
  record Group(Path label, List<CameraSource> sources, List<String> cameras) {}

  private CameraGroups() {}

  static List<Group> of(List<CameraSource> sources, InputSettings settings) {
    Map<List<String>, List<CameraSource>> byTake = new LinkedHashMap<>();
    for (CameraSource source : sources) {
      String shared = sharedName(source, settings);
      String folder = "" + source.label().toAbsolutePath().normalize().getParent();
      List<String> key = shared == null ? List.of("" + byTake.size()) : List.of(folder, shared);
      byTake.computeIfAbsent(key, unused -> new ArrayList<>()).add(source);
    }
    List<Group> groups = new ArrayList<>();
    byTake.forEach(
        (key, members) -> {
          Path first = members.get(0).label();
          if (members.size() == 1) {
            groups.add(new Group(first, members, List.of("")));
            return;
          }
          boolean only =
              byTake.keySet().stream().filter(other -> other.get(0).equals(key.get(0))).count()
                  == 1;
          Path folder = first.getParent() == null ? Path.of(".") : first.getParent();
          Path label = only || key.get(1).isEmpty() ? folder : folder.resolve(key.get(1));
          groups.add(
              new Group(label, members, members.stream().map(CameraGroups::cameraName).toList()));
        });
    return groups;
  }

  /**
   * The part of the source's name that the take's other cameras share, or null for a source that
   * stands alone.
   */
  private static @Nullable String sharedName(CameraSource source, InputSettings settings) {
    boolean forced = settings.cameras().equals(InputSettings.TOGETHER);
    if (settings.cameras().equals(InputSettings.APART)
        || (!forced && source instanceof CameraSource.Single)) {
      return null;
    }
    String name = cameraName(source);
    Matcher camera = CAMERA.matcher(name);
    if (camera.find()) {
      return camera.replaceFirst("").replaceAll("_?json$", "").replaceAll("^[-_. ]+|[-_. ]+$", "");
    }
    Path folder = source.label().toAbsolutePath().normalize().getParent();
    boolean pose2sim =
        folder != null
            && POSE2SIM_FOLDER.matcher(InputFiles.name(folder)).matches()
            && name.endsWith("_json");
    return forced || pose2sim ? "" : null;
  }

  private static String cameraName(CameraSource source) {
    String name = Names.normalized(InputFiles.name(source.label().toAbsolutePath().normalize()));
    boolean numbered =
        source instanceof FrameFiles
            || (source instanceof VideoSource video && video.footage() instanceof PictureSequence);
    return numbered ? name : PerformerNames.withoutExtension(name);
  }
}

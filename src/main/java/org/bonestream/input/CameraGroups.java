package org.bonestream.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells which sources side by side are the cameras of one take, as in a Pose2Sim project. */
final class CameraGroups {
  private static final Pattern CAMERA =
      Pattern.compile(
          "(?i)(?<![a-z])(camera|cam|view)([-_ ]?\\d+|[-_ ]?[a-z](?![a-z])|[-_ ](left|right|front|back|side|top))");
  private static final Pattern POSE2SIM_FOLDER = Pattern.compile("pose(-sync|-associated|-2d)?");

  /** {@code label} is the folder that holds them, with whatever their names have in common. */
  record Group(Path label, List<CameraSource> sources, List<String> cameras) {}

  private CameraGroups() {}

  static List<Group> of(List<CameraSource> sources, InputSettings settings) {
    Map<List<String>, List<CameraSource>> together = new LinkedHashMap<>();
    for (CameraSource source : sources) {
      String shared = shared(source, settings);
      String folder = "" + source.label().toAbsolutePath().normalize().getParent();
      List<String> key = shared == null ? List.of("" + together.size()) : List.of(folder, shared);
      together.computeIfAbsent(key, unused -> new ArrayList<>()).add(source);
    }
    List<Group> groups = new ArrayList<>();
    together.forEach(
        (key, own) -> {
          Path first = own.get(0).label();
          if (own.size() == 1) {
            groups.add(new Group(first, own, List.of("")));
            return;
          }
          boolean only =
              together.keySet().stream().filter(other -> other.get(0).equals(key.get(0))).count()
                  == 1;
          Path folder = first.getParent() == null ? Path.of(".") : first.getParent();
          Path label = only || key.get(1).isEmpty() ? folder : folder.resolve(key.get(1));
          groups.add(new Group(label, own, own.stream().map(CameraGroups::camera).toList()));
        });
    return groups;
  }

  /** What the name has in common with the take's other cameras; null for a source on its own. */
  private static @Nullable String shared(CameraSource source, InputSettings settings) {
    boolean told = settings.cameras().equals(InputSettings.TOGETHER);
    if (settings.cameras().equals(InputSettings.APART)
        || (!told && source instanceof CameraSource.Single)) {
      return null;
    }
    String name = camera(source);
    Matcher camera = CAMERA.matcher(name);
    if (camera.find()) {
      return camera.replaceFirst("").replaceAll("_?json$", "").replaceAll("^[-_. ]+|[-_. ]+$", "");
    }
    Path folder = source.label().toAbsolutePath().normalize().getParent();
    boolean pose2sim =
        folder != null
            && POSE2SIM_FOLDER.matcher(FileKind.name(folder)).matches()
            && name.endsWith("_json");
    return told || pose2sim ? "" : null;
  }

  private static String camera(CameraSource source) {
    String name = FileKind.name(source.label().toAbsolutePath().normalize());
    return source instanceof CameraSource.Single ? PerformerNames.withoutExtension(name) : name;
  }
}

package org.bonestream.train.motion;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bonestream.common.BadInputException;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Recorded motion to learn from: a folder with a {@code <person>_<trial>.bvh} or {@code .npy} for
 * each trial. An array is float32, of shape [frames, 71] at 60 fps, and needs {@code rest.json},
 * the 17 joints in the T-pose. The arrays are in version 1.0 of the format that {@code
 * numpy.lib.format} defines.
 *
 * @param trials the arrays and then the BVH files, each in the order of their paths
 */
public record MotionLibrary(Skeleton skeleton, List<Trial> trials) {
  public static final int FRAMES_PER_SECOND = 60;

  static final int COLUMNS = 3 + 4 * Bone.COUNT;
  private static final int MAX_TRIAL_BYTES = 1 << 28;
  private static final int MAX_BVH_DEPTH = 8;
  private static final int NPY_PREFIX_BYTES = 10;
  private static final Pattern NPY_HEADER =
      Pattern.compile("'<f4'.*'fortran_order': False.*\\((\\d{1,9}), " + COLUMNS + "\\)");

  /**
   * One recording.
   *
   * @param values for each frame, the hips' position and 17 world rotations in model space
   */
  public record Trial(String name, float[] values) {
    public String person() {
      return name.split("_", 2)[0];
    }

    public int frames() {
      return values.length / COLUMNS;
    }

    public Vector3d root(int frame) {
      int at = frame * COLUMNS;
      return new Vector3d(values[at], values[at + 1], values[at + 2]);
    }

    public Quaterniond worldRotation(int frame, int bone) {
      int at = frame * COLUMNS + 3 + 4 * bone;
      return new Quaterniond(values[at], values[at + 1], values[at + 2], values[at + 3]);
    }

    public Quaterniond[] worldRotations(int frame) {
      Quaterniond[] world = new Quaterniond[Bone.COUNT];
      Arrays.setAll(world, bone -> worldRotation(frame, bone));
      return world;
    }
  }

  public static MotionLibrary read(Path folder) {
    if (!Files.isDirectory(folder)) {
      throw new BadInputException(folder + ": no such folder");
    }
    List<Trial> trials = new ArrayList<>();
    try {
      for (Path file : files(folder, 1, ".npy")) {
        trials.add(readTrial(file));
      }
      Skeleton skeleton =
          trials.isEmpty() ? Skeleton.STANDARD : readSkeleton(folder.resolve("rest.json"));
      for (Path file : files(folder, MAX_BVH_DEPTH, ".bvh")) {
        trials.add(new Trial(name(file), BvhTrial.read(file, skeleton)));
      }
      if (trials.isEmpty()) {
        throw new BadInputException(folder + ": holds no .bvh or .npy files of motion");
      }
      return new MotionLibrary(skeleton, List.copyOf(trials));
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(folder + ": cannot be read: " + e.getMessage(), e);
    }
  }

  /** Leaves out hidden files, such as those that macOS adds to an archive. */
  private static List<Path> files(Path folder, int depth, String extension) throws IOException {
    try (Stream<Path> files = Files.walk(folder, depth, FileVisitOption.FOLLOW_LINKS)) {
      return files
          .filter(
              file ->
                  file.toString().toLowerCase(Locale.ROOT).endsWith(extension)
                      && !Files.isDirectory(file)
                      && !file.getFileName().toString().startsWith("."))
          .sorted()
          .toList();
    }
  }

  private static String name(Path file) {
    return file.getFileName().toString().replaceFirst("\\.[^.]*$", "");
  }

  public MotionLibrary only(Collection<String> people) {
    return new MotionLibrary(
        skeleton, trials.stream().filter(trial -> people.contains(trial.person())).toList());
  }

  public MotionLibrary without(Collection<String> people) {
    return new MotionLibrary(
        skeleton, trials.stream().filter(trial -> !people.contains(trial.person())).toList());
  }

  private static Skeleton readSkeleton(Path file) {
    String expected = file + ": expected a list of 17 joints, each [x, y, z]";
    double[][] joints;
    try {
      joints = new ObjectMapper().readValue(file.toFile(), double[][].class);
    } catch (IOException e) {
      throw new BadInputException(expected, e);
    }
    if (joints == null
        || joints.length != Bone.COUNT
        || Arrays.stream(joints).anyMatch(joint -> joint == null || joint.length != 3)) {
      throw new BadInputException(expected);
    }
    return new Skeleton(Arrays.stream(joints).flatMapToDouble(Arrays::stream).toArray());
  }

  private static Trial readTrial(Path file) throws IOException {
    String expected = file + ": expected finite float32 values of shape [frames, 71], under 256 MB";
    if (Files.size(file) < NPY_PREFIX_BYTES || Files.size(file) > MAX_TRIAL_BYTES) {
      throw new BadInputException(expected);
    }
    byte[] bytes = Files.readAllBytes(file);
    ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int start = Math.min(bytes.length, NPY_PREFIX_BYTES + buffer.getChar(NPY_PREFIX_BYTES - 2));
    Matcher header = NPY_HEADER.matcher(new String(bytes, 0, start, StandardCharsets.ISO_8859_1));
    long count = header.find() ? Long.parseLong(header.group(1)) * COLUMNS : 0;
    if (count == 0 || count * Float.BYTES != bytes.length - start) {
      throw new BadInputException(expected);
    }
    float[] values = new float[(int) count];
    buffer.position(start).asFloatBuffer().get(values);
    for (float value : values) {
      if (!Float.isFinite(value)) {
        throw new BadInputException(expected);
      }
    }
    return new Trial(name(file), values);
  }
}

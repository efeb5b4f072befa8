package org.bonestream.train.corpus;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.FileErrors;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Bone;
import org.bonestream.train.motion.MotionClip;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * A folder of clips, in the format that docs/training-data.md gives: {@code clips.jsonl} describes
 * them, and the {@code part<number>.npz} files hold their frames in the same order.
 */
public final class Corpus {
  public static final int FRAMES_PER_SECOND = 30;
  static final int LANDMARK_VALUES = 33 * 7;

  private static final int COLUMNS = LANDMARK_VALUES + 3 + 4 * Bone.COUNT;
  private static final double FINE_UNIT = 1e-4;
  private static final double ROOT_UNIT = 1e-3;
  private static final String INDEX = "clips.jsonl";
  private static final int NPY_PREFIX_BYTES = 10;
  private static final long MAX_PART_BYTES = 1 << 30;
  private static final Pattern NPY_HEADER =
      Pattern.compile(
          "'<i2'.*'fortran_order': False.*\\((\\d{1,7}), ([1-9]\\d{0,6}), " + COLUMNS + "\\)");
  private static final ObjectMapper JSON = new ObjectMapper();

  private Corpus() {}

  /** Reads the clips that the index lists, also while more are being added. */
  public static List<CorpusClip> read(Path folder) {
    Path file = folder.resolve(INDEX);
    List<CorpusClip> clips = new ArrayList<>();
    try {
      List<String> lines = Files.readAllLines(file);
      for (Path part : parts(folder)) {
        file = part;
        if (clips.size() < lines.size()) {
          readPart(part, lines, clips);
        }
      }
      if (clips.size() < lines.size()) {
        throw new BadInputException(
            "%s: lists %d clips, but the part files hold %d"
                .formatted(folder.resolve(INDEX), lines.size(), clips.size()));
      }
    } catch (IOException e) {
      throw FileErrors.refusal(file, e);
    }
    return clips;
  }

  private static List<Path> parts(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().matches("part\\d{1,9}\\.npz"))
          .sorted(
              Comparator.comparingInt(
                  file -> Integer.parseInt(file.getFileName().toString().replaceAll("\\D", ""))))
          .toList();
    }
  }

  private static void readPart(Path part, List<String> lines, List<CorpusClip> clips)
      throws IOException {
    byte[] bytes;
    try (ZipFile zip = new ZipFile(part.toFile())) {
      ZipEntry entry = zip.getEntry("clips.npy");
      boolean fits = entry != null && entry.getSize() < MAX_PART_BYTES;
      bytes = fits ? zip.getInputStream(entry).readNBytes((int) entry.getSize()) : new byte[0];
    }
    ByteBuffer data = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int start =
        bytes.length < NPY_PREFIX_BYTES
            ? 0
            : Math.min(bytes.length, NPY_PREFIX_BYTES + data.getChar(NPY_PREFIX_BYTES - 2));
    Matcher header = NPY_HEADER.matcher(new String(bytes, 0, start, StandardCharsets.ISO_8859_1));
    if (!header.find()
        || 2L * COLUMNS * Long.parseLong(header.group(1)) * Long.parseLong(header.group(2))
            != bytes.length - start) {
      throw new BadInputException(
          part + ": expected an int16 array 'clips' of shape [clips, frames, 302], under 1 GB");
    }
    ShortBuffer values = data.position(start).asShortBuffer();
    while (values.hasRemaining()) {
      String where = part.resolveSibling(INDEX) + ": line " + (clips.size() + 1);
      if (clips.size() == lines.size()) {
        throw new BadInputException(where + " is missing, for a clip of " + part.getFileName());
      }
      try {
        clips.add(
            readClip(
                JSON.readTree(lines.get(clips.size())), values, Integer.parseInt(header.group(2))));
      } catch (JsonProcessingException e) {
        throw new BadInputException(where + ": is not JSON", e);
      } catch (BadInputException e) {
        throw new BadInputException(where + ": " + e.getMessage(), e);
      }
    }
  }

  private static CorpusClip readClip(JsonNode about, ShortBuffer values, int frames) {
    float[][] landmarks = new float[frames][];
    MotionClip truth = new MotionClip(new Vector3d[frames], new Quaterniond[frames][Bone.COUNT]);
    for (int frame = 0; frame < frames; frame++) {
      float[] row = new float[LANDMARK_VALUES];
      boolean found = false;
      for (int i = 0; i < row.length; i++) {
        row[i] = (float) (values.get() * FINE_UNIT);
        found |= row[i] != 0;
      }
      landmarks[frame] = found ? row : new float[0];
      truth.roots()[frame] = new Vector3d(values.get(), values.get(), values.get()).mul(ROOT_UNIT);
      for (int bone = 0; bone < Bone.COUNT; bone++) {
        Quaterniond rotation =
            new Quaterniond(values.get(), values.get(), values.get(), values.get());
        if (Math.abs(Math.sqrt(rotation.lengthSquared()) * FINE_UNIT - 1) > 0.01) {
          throw new BadInputException(
              "frame " + frame + " of its clip has a rotation that is not of unit length");
        }
        truth.world()[frame][bone] = rotation.normalize();
      }
    }
    double[] size = numbers(about, "/camera/size", 2, 0);
    double focal = numbers(about, "/camera/matrix/0", 3, -1)[0];
    Vector3d turn = new Vector3d(numbers(about, "/camera/rotation", 3, -1e9));
    Quaterniond rotation =
        turn.length() == 0
            ? new Quaterniond()
            : new Quaterniond().fromAxisAngleRad(turn, turn.length());
    CorpusCamera camera =
        new CorpusCamera(
            (int) size[0],
            (int) size[1],
            focal,
            rotation,
            new Vector3d(numbers(about, "/camera/translation", 3, -1e9)));
    return new CorpusClip(
        text(about, "motion"),
        text(about, "avatar"),
        text(about, "model"),
        camera,
        numbers(about, "/lengths", 5, 0),
        landmarks,
        truth);
  }

  private static String text(JsonNode about, String key) {
    if (!about.path(key).isTextual()) {
      throw new BadInputException(key + " must be text");
    }
    return about.path(key).asText();
  }

  private static double[] numbers(JsonNode about, String pointer, int count, double above) {
    JsonNode list = about.at(pointer);
    double[] numbers =
        IntStream.range(0, list.size())
            .mapToDouble(i -> list.path(i).asDouble(Double.NaN))
            .toArray();
    if (numbers.length != count
        || !Arrays.stream(numbers).allMatch(number -> number > above && number < 1e9)) {
      throw new BadInputException(
          pointer.substring(1)
              + " must be "
              + count
              + (above == 0 ? " positive" : "")
              + " numbers");
    }
    return numbers;
  }

  /** The lines of the index, which a new folder lacks. */
  static List<String> index(Path folder) throws IOException {
    return Files.exists(folder.resolve(INDEX))
        ? Files.readAllLines(folder.resolve(INDEX))
        : List.of();
  }

  /**
   * Adds a part, of clips of one length. It is named for its first clip and listed only once it is
   * whole, so a reader never sees half of it, and the next run replaces one that was not listed.
   */
  static void append(Path folder, List<CorpusClip> clips) throws IOException {
    List<String> lines = new ArrayList<>(index(folder));
    Path scratch = folder.resolve("writing.tmp");
    try (ZipOutputStream zip =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(scratch)))) {
      ZipEntry entry = new ZipEntry("clips.npy");
      entry.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
      zip.putNextEntry(entry);
      String fields =
          "{'descr': '<i2', 'fortran_order': False, 'shape': ("
              + clips.size()
              + ", "
              + clips.get(0).truth().frames()
              + ", "
              + COLUMNS
              + "), }";
      // The magic, version 1.0, and the length of a header that is padded to 118 bytes.
      zip.write(
          "\u0093NUMPY\1\0\166\0%-117s\n".formatted(fields).getBytes(StandardCharsets.ISO_8859_1));
      for (CorpusClip clip : clips) {
        zip.write(encode(clip));
      }
    }
    Files.move(
        scratch, folder.resolve("part" + lines.size() + ".npz"), StandardCopyOption.ATOMIC_MOVE);
    clips.forEach(clip -> lines.add(describe(clip)));
    Files.move(Files.write(scratch, lines), folder.resolve(INDEX), StandardCopyOption.ATOMIC_MOVE);
  }

  private static byte[] encode(CorpusClip clip) {
    ByteBuffer data =
        ByteBuffer.allocate(2 * COLUMNS * clip.truth().frames()).order(ByteOrder.LITTLE_ENDIAN);
    for (int frame = 0; frame < clip.truth().frames(); frame++) {
      for (float value : Arrays.copyOf(clip.landmarks()[frame], LANDMARK_VALUES)) {
        put(data, FINE_UNIT, value);
      }
      Vector3d root = clip.truth().roots()[frame];
      put(data, ROOT_UNIT, root.x, root.y, root.z);
      for (Quaterniond rotation : clip.truth().world()[frame]) {
        put(data, FINE_UNIT, rotation.x, rotation.y, rotation.z, rotation.w);
      }
    }
    return data.array();
  }

  private static void put(ByteBuffer data, double unit, double... values) {
    for (double value : values) {
      data.putShort((short) Math.round(Ramps.clamp(value / unit, Short.MAX_VALUE)));
    }
  }

  private static String describe(CorpusClip clip) {
    CorpusCamera camera = clip.camera();
    Quaterniondc q = camera.worldToCamera();
    Vector3d turn = new Vector3d(q.x(), q.y(), q.z());
    turn.mul(2 * Math.atan2(turn.length(), q.w()) / Math.max(1e-300, turn.length()));
    Vector3dc shift = camera.translation();
    ObjectNode about =
        JSON.createObjectNode()
            .put("motion", clip.motion())
            .put("avatar", clip.avatar())
            .put("model", clip.detector());
    about
        .putObject("camera")
        .putPOJO("size", new int[] {camera.width(), camera.height()})
        .putPOJO(
            "matrix",
            new double[][] {
              {camera.focalPx(), 0, camera.width() / 2.0},
              {0, camera.focalPx(), camera.height() / 2.0},
              {0, 0, 1}
            })
        .putPOJO("distortions", new int[5])
        .putPOJO("rotation", new double[] {turn.x, turn.y, turn.z})
        .putPOJO("translation", new double[] {shift.x(), shift.y(), shift.z()});
    return about.putPOJO("lengths", clip.lengths()).toString();
  }
}

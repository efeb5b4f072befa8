package org.bonestream.rig.reader;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.FileErrors;
import org.bonestream.common.text.TextFiles;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** The frames of a BVH file, in its own space and units. */
public final class BvhMotion {
  /** The world transform of each node, numbered as in the file's rig. */
  public record BvhPose(Quaterniond[] rotations, Vector3d[] positions) {}

  private static final int MAX_MEGABYTES = 128;
  private static final int MAX_SECONDS = 3600;
  private static final Pattern FRAMES = Pattern.compile("FRAMES ?:? ?(\\d{1,9})");
  private static final Pattern FRAME_TIME = Pattern.compile("FRAME ?TIME ?:? ?(\\S+)");

  private final BvhChannels channels;
  private final double frameSeconds;
  private final List<double[]> frames = new ArrayList<>();

  private BvhMotion(BvhReader reader) throws IOException {
    channels = reader.readSkeleton();
    int declared = Integer.parseInt(header(reader, FRAMES, "Frames: and their number"));
    frameSeconds = BvhReader.parseNumber(header(reader, FRAME_TIME, "Frame Time: and its seconds"));
    if (!(frameSeconds >= 0.001 && frameSeconds <= 1)) {
      throw reader.error("Frame Time must be from 0.001 to 1 s");
    }
    if (!channels.hasPositions()) {
      throw new BadInputException("has no position channels, so its height is unknown");
    }
    for (List<String> words = reader.nextLine(); !words.isEmpty(); words = reader.nextLine()) {
      if (Math.max(declared, frames.size()) * frameSeconds > MAX_SECONDS) {
        throw new BadInputException("is longer than the limit of " + MAX_SECONDS + " s");
      }
      frames.add(frame(reader, words));
    }
    if (frames.size() < declared) {
      throw new BadInputException(
          "is cut short: it has %d of its %d frames".formatted(frames.size(), declared));
    }
    if (frames.size() < 2) {
      throw new BadInputException("has no motion: it needs at least 2 frames");
    }
  }

  /** Reads a whole file, or refuses it by name. */
  public static BvhMotion read(Path file) {
    try (Reader text = TextFiles.open(file)) {
      if (Files.size(file) > MAX_MEGABYTES << 20) {
        throw new BadInputException("is larger than the limit of " + MAX_MEGABYTES + " MB");
      }
      return new BvhMotion(new BvhReader(text));
    } catch (IOException e) {
      throw FileErrors.refusal(file, e);
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
  }

  private static String header(BvhReader reader, Pattern pattern, String expected)
      throws IOException {
    Matcher line = pattern.matcher(String.join(" ", reader.nextLine()));
    if (!line.matches()) {
      throw reader.error("expected " + expected);
    }
    return line.group(1);
  }

  private double[] frame(BvhReader reader, List<String> words) {
    if (words.size() != channels.size()) {
      throw reader.error(
          "has %d values, but the skeleton has %d channels"
              .formatted(words.size(), channels.size()));
    }
    return words.stream().mapToDouble(reader::number).toArray();
  }

  public int frames() {
    return frames.size();
  }

  public double frameSeconds() {
    return frameSeconds;
  }

  public BvhPose pose(int frame) {
    Quaterniond[] rotations = channels.rotations(frames.get(frame));
    return new BvhPose(rotations, channels.positions(frames.get(frame), rotations));
  }
}

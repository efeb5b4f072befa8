package org.bonestream.input.npy;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.common.BadInputException;
import org.bonestream.input.InputSettings;
import org.bonestream.input.RecordingSink;
import org.bonestream.input.raw.MessageText;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.raw.ReadErrors;
import org.jspecify.annotations.Nullable;

/**
 * Reads six inertial sensors from two arrays, {@code acc} and {@code ori}, which are two {@code
 * .npy} files or the members of one {@code .npz}. The sensors are in the order of {@link
 * Layout#IMU6}, and their values are taken as calibrated.
 */
public final class SensorArrays {
  public static final String ACCELERATIONS = "acc";
  public static final String ORIENTATIONS = "ori";

  /** The sample rate that is assumed, because the arrays have no times. */
  private static final double DEFAULT_FPS = 60;

  private static final int SENSORS = Frame.Inertial.SENSORS;

  private SensorArrays() {}

  /** {@code files} are the accelerations and the orientations, or one archive with both. */
  static void read(List<Path> files, String performer, InputSettings settings, RecordingSink sink) {
    Path last = files.get(files.size() - 1);
    Map<String, NpyArray> arrays =
        files.size() == 1
            ? ReadErrors.reading(last, () -> NumpyFile.arrays(last, sink::note))
            : Map.of(
                ACCELERATIONS, ReadErrors.reading(files.get(0), () -> NpyArray.read(files.get(0))),
                ORIENTATIONS, ReadErrors.reading(last, () -> NpyArray.read(last)));
    NpyArray accelerations =
        checked(files.get(0), arrays.get(ACCELERATIONS), "accelerations", "[frames, 6, 3]", 3);
    NpyArray orientations =
        checked(
            last,
            arrays.get(ORIENTATIONS),
            "orientations",
            "[frames, 6, 3, 3] or [frames, 6, 4]",
            9,
            4);
    long frames = accelerations.header.shape()[0];
    if (frames != orientations.header.shape()[0]) {
      throw new BadInputException(
          last
              + ": "
              + orientations.header.shape()[0]
              + " frames of orientations, but "
              + frames
              + " of accelerations");
    }
    double fps = settings.fps() > 0 ? settings.fps() : DEFAULT_FPS;
    boolean quaternions = orientations.count() == frames * SENSORS * 4;
    sink.note(
        "layout imu6, taken as calibrated"
            + (quaternions ? ", with quaternions as x, y, z, w" : ""));
    sink.note(
        MessageText.rounded(fps)
            + " fps, "
            + (settings.fps() > 0
                ? "from --fps"
                : "assumed: the input has no times (--fps overrides)"));
    for (int frame = 0; frame < frames; frame++) {
      Frame.Inertial reading =
          new Frame.Inertial(row(orientations, frame), row(accelerations, frame), false, "");
      sink.frame(new Frame(performer, "", "", Math.round(frame * 1e6 / fps), reading));
    }
  }

  private static NpyArray checked(
      Path file, @Nullable NpyArray array, String what, String shapes, int... widths) {
    long[] shape = array == null ? new long[0] : array.header.shape();
    boolean fits =
        array != null
            && shape.length > 1
            && shape[0] > 0
            && (shape.length == 2 || shape[1] == SENSORS)
            && Arrays.stream(widths).anyMatch(width -> array.count() == shape[0] * SENSORS * width);
    if (array == null || !fits) {
      throw new BadInputException(
          file
              + ": the "
              + what
              + " have shape "
              + Arrays.toString(shape)
              + ", and need "
              + shapes);
    }
    if (shape[0] > RawRecording.MAX_FRAMES) {
      throw new BadInputException(
          file + ": over the limit of " + RawRecording.MAX_FRAMES + " frames");
    }
    return array;
  }

  /** One frame's numbers, with the last axis varying fastest. */
  private static float[] row(NpyArray array, int frame) {
    long[] shape = array.header.shape();
    float[] row = new float[(int) (array.count() / shape[0])];
    for (int i = 0; i < row.length; i++) {
      long index = frame * array.stride(0);
      long rest = i;
      for (int axis = shape.length - 1; axis > 0; axis--) {
        index += rest % shape[axis] * array.stride(axis);
        rest /= shape[axis];
      }
      float value = (float) array.get(index);
      row[i] = Float.isFinite(value) ? value : Float.NaN;
    }
    return row;
  }
}

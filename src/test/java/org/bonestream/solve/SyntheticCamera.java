package org.bonestream.solve;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleFunction;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.testing.InProcessConverter;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Films a {@link TruePose} from 4 m in front of the origin, as the frames a detector would send.
 */
public final class SyntheticCamera {
  private final double seconds;
  private final DoubleFunction<TruePose> action;
  private double focalPixels = 400 / Math.tan(Math.toRadians(30));
  private double fps = 30;
  private double noise;
  private double depthError;
  private double pitch;
  private boolean hasImage = true;
  private Layout layout = Layout.MEDIAPIPE33;

  public SyntheticCamera(double seconds, DoubleFunction<TruePose> action) {
    this.seconds = seconds;
    this.action = action;
  }

  public SyntheticCamera fps(double rate) {
    fps = rate;
    return this;
  }

  /** Across the diagonal. It is 60 degrees unless this is called. */
  public SyntheticCamera fieldOfView(double degrees) {
    focalPixels = 400 / Math.tan(Math.toRadians(degrees) / 2);
    return this;
  }

  public SyntheticCamera noise(double meters) {
    noise = meters;
    return this;
  }

  /**
   * Gives each world landmark's depth a slowly changing error of this amplitude, and flattens the
   * body by a tenth, as a single-camera detector does.
   */
  public SyntheticCamera depthError(double meters) {
    depthError = meters;
    return this;
  }

  /** Lifts the camera until it looks down by these degrees. */
  public SyntheticCamera pitch(double degrees) {
    pitch = Math.toRadians(degrees);
    return this;
  }

  public SyntheticCamera worldOnly(Layout newLayout) {
    hasImage = false;
    layout = newLayout;
    return this;
  }

  Pose truth(int frame) {
    return action.apply(frame / fps).pose();
  }

  public List<Frame> frames() {
    Random random = new Random(1);
    List<Frame> frames = new ArrayList<>();
    for (int frame = 0; frame <= seconds * fps; frame++) {
      TruePose body = action.apply(frame / fps);
      Vector3d[] landmarks = body.landmarks();
      float[] world = new float[4 * layout.count()];
      float[] image = new float[world.length];
      for (int i = 0; i < layout.count(); i++) {
        Vector3d error =
            new Vector3d(random.nextGaussian(), random.nextGaussian(), random.nextGaussian());
        Vector3d landmark = landmarks[layout.landmark(i)].fma(noise, error);
        Vector3d fromHips = new Vector3d(landmark).sub(body.root).rotateX(pitch);
        Vector3d fromCamera = landmark.sub(0, 1, 0).rotateX(pitch).sub(0, 0, 4);
        if (depthError > 0) {
          // The golden angle spreads the landmarks' phases evenly.
          fromHips.z =
              0.9 * fromHips.z + depthError * Math.sin((1 + i % 3) * frame / fps + 2.4 * i);
        }
        put(world, i, fromHips.x, -fromHips.y, -fromHips.z);
        put(
            image,
            i,
            0.5 - focalPixels / 640 * fromCamera.x / fromCamera.z,
            0.5 + focalPixels / 480 * fromCamera.y / fromCamera.z,
            0);
      }
      Frame.Data data =
          new Frame.Landmarks(layout, world, hasImage ? image : Frame.ABSENT, 640, 480);
      frames.add(new Frame("p", "", "", Math.round(frame * 1e6 / fps), data));
    }
    return frames;
  }

  private static void put(float[] rows, int row, double x, double y, double z) {
    System.arraycopy(new float[] {(float) x, (float) y, (float) z, 1}, 0, rows, 4 * row, 4);
  }

  public InProcessConverter.Take solve(Smoothing smoothing, String... flags) {
    return solve(frames(), smoothing, flags);
  }

  public static InProcessConverter.Take solve(
      List<Frame> frames, Smoothing smoothing, String... flags) {
    List<String> all = new ArrayList<>(List.of(flags));
    all.addAll(List.of("--smoothing", smoothing.name().toLowerCase(Locale.ROOT)));
    return InProcessConverter.solve(
        frames, InProcessConverter.settings(all.toArray(String[]::new)));
  }

  /** The largest angle in degrees between these bones' solved and true world rotations. */
  public double worstError(InProcessConverter.Take take, int from, int to, Bone... bones) {
    double worst = 0;
    for (int frame = from; frame < to; frame++) {
      for (Bone bone : bones) {
        worst = Math.max(worst, degrees(take.poses().get(frame), truth(frame), bone));
      }
    }
    return worst;
  }

  public static double degrees(Pose a, Pose b, Bone bone) {
    return degrees(a.worldRotations()[bone.ordinal()], b.worldRotations()[bone.ordinal()]);
  }

  public static double degrees(Quaterniond a, Quaterniond b) {
    double cosine = Math.abs(a.dot(b)) / Math.sqrt(a.lengthSquared() * b.lengthSquared());
    return Math.toDegrees(2 * Math.acos(Math.min(1, cosine)));
  }

  /** The largest rotation of a bone from one frame to the next, in degrees. */
  public static double fastestStep(List<Pose> poses, Bone bone) {
    double fastest = 0;
    for (int i = 1; i < poses.size(); i++) {
      fastest = Math.max(fastest, degrees(poses.get(i - 1), poses.get(i), bone));
    }
    return fastest;
  }

  public static Vector3d joint(InProcessConverter.Take take, int frame, Bone bone) {
    return take.motion().skeleton().positions(take.poses().get(frame))[bone.ordinal()];
  }

  /** Exchanges the labels of a MediaPipe frame's landmarks from {@code first} on, in place. */
  public static void swapSides(Frame frame, Landmark first) {
    for (float[] rows : rows(frame)) {
      float[] before = rows.clone();
      for (int i = first.ordinal(); 4 * i < rows.length; i++) {
        System.arraycopy(before, 4 * Landmark.opposite(i), rows, 4 * i, 4);
      }
    }
  }

  /** Gives landmarks zero visibility and a meaningless position, in place. */
  public static void blank(Frame frame, int... landmarks) {
    for (float[] rows : rows(frame)) {
      for (int i = 0; i < landmarks.length && rows.length > 0; i++) {
        System.arraycopy(new float[4], 0, rows, 4 * landmarks[i], 4);
      }
    }
  }

  /** MediaPipe frames with only this layout's image landmarks, and no z. */
  public static List<Frame> keypoints2d(List<Frame> mediaPipe, Layout layout) {
    List<Frame> frames = new ArrayList<>();
    for (Frame frame : mediaPipe) {
      Frame.Landmarks all = (Frame.Landmarks) frame.data();
      float[] image = new float[all.image().length == 0 ? 0 : 4 * layout.count()];
      for (int i = 0; 4 * i < image.length; i++) {
        System.arraycopy(all.image(), 4 * layout.landmark(i), image, 4 * i, 4);
        image[4 * i + 2] = Float.NaN;
      }
      frames.add(
          frame.with(new Frame.Landmarks(layout, Frame.ABSENT, image, all.width(), all.height())));
    }
    return frames;
  }

  /** The world landmarks, then the image's. */
  public static List<float[]> rows(Frame frame) {
    Frame.Landmarks landmarks = (Frame.Landmarks) frame.data();
    return List.of(landmarks.world(), landmarks.image());
  }

  /** 0 until {@code from}, 1 from {@code to} on, and a smooth step between. */
  public static double smoothStep(double time, double from, double to) {
    double fraction = Math.max(0, Math.min(1, (time - from) / (to - from)));
    return fraction * fraction * (3 - 2 * fraction);
  }
}

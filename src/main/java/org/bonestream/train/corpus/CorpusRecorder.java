package org.bonestream.train.corpus;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.FileErrors;
import org.bonestream.detect.DetectedPose;
import org.bonestream.detect.DetectorSize;
import org.bonestream.detect.PoseModels;
import org.bonestream.detect.PoseTracker;
import org.bonestream.skeleton.Bone;
import org.bonestream.train.motion.MotionClip;
import org.bonestream.train.motion.MotionSampler;
import org.bonestream.train.motion.SplitMix64;
import org.bonestream.train.render.Avatar;
import org.bonestream.train.render.Renderer;
import org.bonestream.video.RgbImage;
import org.joml.Matrix4d;
import org.joml.Vector3d;

/** Makes the clips of a corpus: it samples motion, renders it, and runs the pose detector. */
public final class CorpusRecorder implements AutoCloseable {
  private static final int CLIPS_PER_PART = 50;
  private static final int MAX_FRAMES_PER_PART = 1500;
  private static final int MAX_ATTEMPTS = 24;

  /** A motion is filmed this often before it is given up, so that hard postures stay in. */
  private static final int CAMERAS_PER_MOTION = 3;

  private static final int MAX_OPENING_MISSES = 5;

  private final MotionSampler sampler;
  private final List<Avatar> avatars;
  private final Function<DetectorSize, PoseModels> models;
  private final long seed;
  private final int frames;
  private final double overheadShare;
  private final Map<DetectorSize, PoseTracker> trackers = new EnumMap<>(DetectorSize.class);

  /**
   * Reads every avatar now, so that a bad one is refused before any work is done.
   *
   * @param overheadShare of the clips, which are seen from above through a wide lens
   */
  public CorpusRecorder(
      MotionSampler sampler,
      List<Path> avatarFiles,
      Function<DetectorSize, PoseModels> models,
      long seed,
      int frames,
      double overheadShare) {
    this.sampler = sampler;
    avatars = avatarFiles.stream().map(Avatar::new).toList();
    this.models = models;
    this.seed = seed;
    this.frames = frames;
    this.overheadShare = overheadShare;
  }

  /** An avatar's name is that of its file, without the extension. */
  public static String avatarName(Path file) {
    return file.getFileName().toString().replaceFirst("\\.[^.]*$", "");
  }

  /** Adds clips to a folder until it has this many, and reports its count after each part. */
  public void fill(Path folder, int clips, IntConsumer progress) {
    try {
      Files.createDirectories(folder);
      try (FileChannel lock =
          FileChannel.open(
              folder.resolve("writing.lock"),
              StandardOpenOption.CREATE,
              StandardOpenOption.WRITE)) {
        if (lock.tryLock() == null) {
          throw new BadInputException(folder + ": another process is adding clips to it");
        }
        int perPart = Math.max(1, Math.min(CLIPS_PER_PART, MAX_FRAMES_PER_PART / frames));
        for (int done = Corpus.index(folder).size(); done < clips; done += perPart) {
          int end = Math.min(clips, done + perPart);
          Corpus.append(folder, IntStream.range(done, end).mapToObj(this::record).toList());
          progress.accept(end);
        }
      }
    } catch (IOException e) {
      throw FileErrors.refusal(folder, e);
    }
  }

  /** Makes the clip of this number, which depends on no other clip. */
  private CorpusClip record(int index) {
    SplitMix64 random =
        new SplitMix64(new SplitMix64(seed).nextInt(Integer.MAX_VALUE) * (1L << 32) + index);
    boolean overhead = (int) ((index + 1) * overheadShare) > (int) (index * overheadShare);
    DetectorSize size =
        random.chance(0.04)
            ? DetectorSize.HEAVY
            : random.chance(0.27) ? DetectorSize.LITE : DetectorSize.FULL;
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt += CAMERAS_PER_MOTION) {
      Avatar avatar = avatars.get(random.nextInt(avatars.size()));
      MotionSampler.Sample sample =
          sampler.next(random, avatar.skeleton(), frames, 1.0 / Corpus.FRAMES_PER_SECOND);
      MotionClip truth = sample.clip();
      Vector3d center =
          Arrays.stream(truth.roots())
              .reduce(new Vector3d(), (sum, root) -> sum.add(root, new Vector3d()))
              .mul(1.0 / frames, 0, 1.0 / frames);
      Vector3d[][] joints = new Vector3d[frames][];
      Arrays.setAll(
          joints, frame -> avatar.joints(truth.roots()[frame].sub(center), truth.world()[frame]));
      double clear =
          1
              + Arrays.stream(truth.roots())
                  .mapToDouble(root -> Math.hypot(root.x, root.z))
                  .max()
                  .orElse(0);
      for (int tries = 0; tries < CAMERAS_PER_MOTION; tries++) {
        CorpusCamera camera =
            CameraPlacement.choose(random, joints, truth.world()[frames / 2][0], overhead);
        Matrix4d view =
            new Matrix4d().translation(camera.translation()).rotate(camera.worldToCamera());
        Renderer renderer =
            new Renderer(
                random,
                avatar,
                camera.width(),
                camera.height(),
                camera.focalPx(),
                view,
                clear,
                SeatPlacement.choose(sample.source(), joints));
        float[][] landmarks = detect(renderer, camera, truth, size);
        if (landmarks.length > 0) {

          return new CorpusClip(
              sample.source(),
              avatarName(avatar.file()),
              size.name().toLowerCase(Locale.ROOT),
              camera,
              lengths(joints[0]),
              landmarks,
              truth);
        }
      }
    }
    throw new BadInputException(
        "the detector found nobody in "
            + MAX_ATTEMPTS
            + " renderings in a row; use avatars that look like people");
  }

  /** In the order of {@link CorpusClip#lengths}, to a tenth of a millimetre. */
  private static double[] lengths(Vector3d[] joints) {
    DoubleStream limbs =
        Stream.of(Bone.LEFT_LOWER_LEG, Bone.LEFT_FOOT, Bone.LEFT_LOWER_ARM, Bone.LEFT_HAND)
            .mapToDouble(end -> joints[end.ordinal()].distance(joints[end.parent()]));
    double hips =
        joints[Bone.RIGHT_UPPER_LEG.ordinal()].distance(joints[Bone.LEFT_UPPER_LEG.ordinal()]);
    return DoubleStream.concat(limbs, DoubleStream.of(hips))
        .map(meters -> Math.round(meters * 1e4) / 1e4)
        .toArray();
  }

  /** Returns no frames if the performer is missed at the start, or in half of the pictures. */
  private float[][] detect(
      Renderer renderer, CorpusCamera camera, MotionClip truth, DetectorSize size) {
    PoseTracker tracker =
        trackers.computeIfAbsent(size, unused -> new PoseTracker(models.apply(size)));
    tracker.reset();
    float[][] landmarks = new float[frames][];
    int misses = 0;
    for (int frame = 0; frame < frames; frame++) {
      byte[] picture = renderer.draw(truth.roots()[frame], truth.world()[frame]);
      RgbImage image =
          new RgbImage(
              camera.width(),
              camera.height(),
              picture,
              0,
              3,
              3 * camera.width(),
              frame * 1_000_000L / Corpus.FRAMES_PER_SECOND);
      List<DetectedPose> people = tracker.track(image).people();
      landmarks[frame] = new float[people.isEmpty() ? 0 : Corpus.LANDMARK_VALUES];
      for (int point = 0; point < landmarks[frame].length / 7; point++) {
        System.arraycopy(people.get(0).world(), 4 * point, landmarks[frame], 7 * point, 3);
        System.arraycopy(people.get(0).image(), 4 * point, landmarks[frame], 7 * point + 3, 4);
      }
      misses += people.isEmpty() ? 1 : 0;
      if (2 * misses >= frames || (misses > frame && misses >= MAX_OPENING_MISSES)) {
        return new float[0][];
      }
    }
    return landmarks;
  }

  @Override
  public void close() {
    trackers.values().forEach(PoseTracker::close);
  }
}

package org.bonestream.train.pose;

import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.skeleton.Bone;
import org.bonestream.train.corpus.CorpusCamera;
import org.bonestream.train.corpus.CorpusClip;
import org.bonestream.train.motion.SplitMix64;
import org.bonestream.train.pose.BodyLandmarks.Attachment;
import org.bonestream.train.pose.Shot.ShotFrame;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Draws shots from a corpus of real detections, with arms recombined between its clips. */
final class RecordedShots {
  /**
   * An arm is taken only from a clip whose chest is within 30 degrees, so that it was seen alike.
   * This is the cosine of half that.
   */
  private static final double SIMILAR_CHEST_COSINE = 0.966;

  private static final double GRAFTED_SHARE = 0.45;
  private static final int DONOR_TRIES = 80;

  private record ClipExcerpt(CorpusClip clip, int[] frames, boolean mirrored) {}

  private final List<CorpusClip> clips;

  RecordedShots(List<CorpusClip> clips) {
    this.clips = clips;
  }

  /**
   * Takes every {@code step}th frame where the clip is long enough, and otherwise goes back and
   * forth in it.
   */
  Shot next(SplitMix64 random, int frames, int step) {
    ClipExcerpt host = excerpt(random, frames, step);
    Shot shot = shot(host);
    int arms = 1 + random.nextInt(3);
    for (int tries = random.chance(GRAFTED_SHARE) ? DONOR_TRIES : 0; tries > 0; tries--) {
      ClipExcerpt donor = excerpt(random, frames, step);
      if (IntStream.of(frames / 2, 0, frames - 1).allMatch(t -> isAlike(host, donor, t))) {
        Shot other = shot(donor);
        IntStream.range(0, 2)
            .filter(side -> (arms >> side & 1) != 0)
            .forEach(side -> shot.graftArm(other, side, 0));
        break;
      }
    }
    for (int side = 0; side < 2; side++) {
      if (!isLow(host, 0) && random.chance(0.4)) {
        shot.graftArm(shot, side, random.normal(0.2));
      }
    }
    return shot;
  }

  static Shot whole(CorpusClip clip) {
    return shot(
        new ClipExcerpt(clip, IntStream.range(0, clip.landmarks().length).toArray(), false));
  }

  private ClipExcerpt excerpt(SplitMix64 random, int frames, int step) {
    CorpusClip clip = clips.get(random.nextInt(clips.size()));
    int last = clip.landmarks().length - 1;
    int first =
        random.nextInt(last >= step * (frames - 1) ? last - step * (frames - 1) + 1 : last + 1);
    boolean backwards = random.chance(0.25);
    int[] numbers = new int[frames];
    for (int t = 0; t < frames; t++) {
      int phase = (first + step * t) % Math.max(1, 2 * last);
      numbers[backwards ? frames - 1 - t : t] = Math.min(phase, 2 * last - phase);
    }
    return new ClipExcerpt(clip, numbers, random.chance(0.5));
  }

  private static boolean isLow(ClipExcerpt excerpt, int t) {
    return excerpt.clip.truth().roots()[excerpt.frames[t]].y < 0.6;
  }

  private static boolean isAlike(ClipExcerpt a, ClipExcerpt b, int t) {
    return isLow(a, t) == isLow(b, t)
        && Math.abs(chest(a, t).dot(chest(b, t))) > SIMILAR_CHEST_COSINE;
  }

  private static Quaterniond chest(ClipExcerpt excerpt, int t) {
    Quaterniond chest =
        excerpt
            .clip
            .camera()
            .worldToCamera()
            .mul(
                excerpt.clip.truth().world()[excerpt.frames[t]][Bone.CHEST.ordinal()],
                new Quaterniond());
    return excerpt.mirrored ? Shot.mirrored(chest) : chest;
  }

  private static Shot shot(ClipExcerpt excerpt) {
    CorpusClip clip = excerpt.clip;
    CorpusCamera camera = clip.camera();
    // OpenCV's camera axes are half a turn about x from ours.
    Quaterniond cameraToLevel = camera.worldToCamera().conjugate(new Quaterniond()).mul(1, 0, 0, 0);
    Vector3d position =
        camera.worldToCamera().transformInverse(camera.translation(), new Vector3d()).negate();
    Shot shot =
        new Shot(clip.truth(), excerpt.frames, cameraToLevel, position, clip.lengths(), true);
    for (int t = 0; t < shot.frames.length; t++) {
      ShotFrame frame = shot.frames[t];
      Quaterniond viewToCamera = frame.viewToCamera();
      float[] found = clip.landmarks()[excerpt.frames[t]];
      for (Attachment each : BodyLandmarks.ALL) {
        int i = each.landmark();
        int at = 7 * i;
        if (at >= found.length) {
          frame.world[i] = new Vector3d(frame.exact[i]);
          frame.image[i] = frame.projected(frame.exact[i]);
          frame.visibility[i] = found.length == 0 ? 0 : 0.8;
          continue;
        }
        frame.world[i] = new Vector3d(found[at], -found[at + 1], -found[at + 2]);
        Vector3d ray =
            viewToCamera.transformInverseUnit(
                new Vector3d(
                    (found[at + 3] - 0.5) * camera.width(),
                    (0.5 - found[at + 4]) * camera.height(),
                    -camera.focalPx()));
        frame.image[i] = ray.mul(frame.root.length() / Math.max(-ray.z, 1)).mul(1, 1, 0);
        frame.visibility[i] = found[at + 6];
      }
    }
    if (excerpt.mirrored) {
      shot.mirror();
    }
    return shot;
  }
}

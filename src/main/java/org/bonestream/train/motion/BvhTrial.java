package org.bonestream.train.motion;

import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.bonestream.math.Quaternions;
import org.bonestream.rig.RigAnimation;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Retargets a BVH file to a library's skeleton, rate and floor. */
final class BvhTrial {
  /** The cosine of half of 30 degrees, which no bone turns in the first step of a real take. */
  private static final double MIN_FIRST_STEP_COSINE = 0.966;

  /** Even a runner is on the floor for this share of the time. */
  private static final double FLOOR_QUANTILE = 0.2;

  private BvhTrial() {}

  /** Returns the values of a {@link MotionLibrary.Trial}. */
  static float[] read(Path file, Skeleton skeleton) {
    RigAnimation animation = RigAnimation.read(file);
    MotionClip clip = resample(animation);
    HingeFit.apply(clip.world());
    putOnFloor(clip, animation.skeleton());
    // Only the height is fitted, so that a foot which was dragged does not change the path.
    BodySurface body = new BodySurface(skeleton);
    double scale = body.scale / new BodySurface(animation.skeleton()).scale;
    Vector3d[] path =
        Arrays.stream(clip.roots())
            .map(root -> root.mul(scale, new Vector3d()))
            .toArray(Vector3d[]::new);
    RootFit.apply(clip, animation.skeleton(), skeleton, 1.0 / MotionLibrary.FRAMES_PER_SECOND);
    FloatBuffer values = FloatBuffer.allocate(clip.frames() * MotionLibrary.COLUMNS);
    for (int frame = 0; frame < clip.frames(); frame++) {
      Vector3d root = clip.roots()[frame];
      double sunk = Math.min(0, body.pose(root, clip.world()[frame]).lowest(0));
      values.put((float) path[frame].x).put((float) (root.y - sunk)).put((float) path[frame].z);
      for (Quaterniond q : clip.world()[frame]) {
        values.put((float) q.x).put((float) q.y).put((float) q.z).put((float) q.w);
      }
    }
    return values.array();
  }

  /** Leaves out a first frame that is only a reference pose, as converters add one. */
  private static MotionClip resample(RigAnimation animation) {
    Quaterniond[][] world = animation.world();
    int first =
        IntStream.range(0, Bone.COUNT)
                .anyMatch(
                    bone -> Math.abs(world[0][bone].dot(world[1][bone])) < MIN_FIRST_STEP_COSINE)
            ? 1
            : 0;
    int last = world.length - 1;
    double step = 1 / (animation.frameSeconds() * MotionLibrary.FRAMES_PER_SECOND);
    // Rounding keeps the last frame of a file whose frame time has few digits.
    int frames = Math.max(2, 1 + (int) Math.round((last - first) / step));
    MotionClip clip = new MotionClip(new Vector3d[frames], new Quaterniond[frames][Bone.COUNT]);
    for (int frame = 0; frame < frames; frame++) {
      double time = Math.min(last, first + frame * step);
      int before = Math.min(last - 1, (int) time);
      clip.roots()[frame] =
          animation.roots()[before].lerp(
              animation.roots()[before + 1], time - before, new Vector3d());
      Arrays.setAll(
          clip.world()[frame],
          bone -> Quaternions.nlerp(world[before][bone], world[before + 1][bone], time - before));
    }
    return clip;
  }

  private static void putOnFloor(MotionClip clip, Skeleton skeleton) {
    BodySurface body = new BodySurface(skeleton);
    double[] heights =
        IntStream.range(0, clip.frames())
            .mapToDouble(frame -> body.pose(clip.roots()[frame], clip.world()[frame]).lowest(0))
            .sorted()
            .toArray();
    for (Vector3d root : clip.roots()) {
      root.y -= heights[(int) (FLOOR_QUANTILE * heights.length)];
    }
  }
}

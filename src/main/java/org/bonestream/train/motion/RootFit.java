package org.bonestream.train.motion;

import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Skeleton;
import org.joml.Vector3d;

/**
 * Gives recorded rotations the root motion that suits another skeleton. Whatever is low and slow in
 * the recording stays still and on the floor, and in flight the recorded path is scaled.
 */
final class RootFit {
  private RootFit() {}

  /** Changes the clip's roots in place. */
  static void apply(MotionClip clip, Skeleton from, Skeleton to, double stepSeconds) {
    BodySurface[] source = {new BodySurface(from), new BodySurface(from)};
    BodySurface[] target = {new BodySurface(to), new BodySurface(to)};
    double scale = target[0].scale / source[0].scale;
    Vector3d[] shifts = new Vector3d[clip.frames()];
    Vector3d shift = new Vector3d();
    for (int frame = 0; frame < shifts.length; frame++) {
      int now = frame % 2;
      int before = frame == 0 ? now : 1 - now;
      double lowest = source[now].pose(clip.roots()[frame], clip.world()[frame]).lowest(0);
      target[now].pose(clip.roots()[frame].mul(scale), clip.world()[frame]);
      Vector3d slide = new Vector3d();
      double support = 0;
      for (int i = 0; i < source[now].centers.length; i++) {
        double low = Ramps.ramp(source[now].height(i) - Math.min(lowest, 0.05), 0.05, 0.015);
        if (low > 0) {
          double speed = source[now].centers[i].distance(source[before].centers[i]) / stepSeconds;
          double weight = low * Ramps.ramp(speed, 0.6, 0.1);
          slide.fma(weight * weight, target[now].centers[i]);
          slide.fma(-weight * weight, target[before].centers[i]);
          support += weight * weight;
        }
      }
      shift.fma(-1 / Math.max(0.3, support), slide);
      double clearance = lowest * Ramps.ramp(lowest, 0.02, 0.1) * (1 - Math.min(1, support));
      shift.y = scale * clearance - target[now].lowest(0);
      shifts[frame] = new Vector3d(shift);
    }
    // The first frame has no speeds to judge by.
    shifts[0].y = shifts[Math.min(1, shifts.length - 1)].y;
    // A triangular filter keeps a change of support from jolting the hips.
    int reach = (int) Math.round(0.05 / stepSeconds);
    for (int frame = 0; frame < shifts.length; frame++) {
      int radius = Math.min(reach, Math.min(frame, shifts.length - 1 - frame));
      for (int i = -radius; i <= radius; i++) {
        double weight = (radius + 1.0 - Math.abs(i)) / ((radius + 1) * (radius + 1));
        clip.roots()[frame].fma(weight, shifts[frame + i]);
      }
    }
  }
}

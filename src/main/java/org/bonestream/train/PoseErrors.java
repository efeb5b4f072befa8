package org.bonestream.train;

import java.util.List;
import java.util.Locale;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.solve.inertial.Soles;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Mean errors of solved poses against the motion that they came from, at 60 fps. */
final class PoseErrors {
  private static final double PLANTED_METRES_PER_SECOND = 0.15;

  private double rotation;
  private double direction;
  private double root;
  private double slide;
  private long frames;
  private long plantedSteps;

  void add(MotionClip truth, List<Pose> solved) {
    Soles[] real = truth.bodies();
    Soles[] found = new Soles[real.length];
    Vector3d offset = new Vector3d();
    for (int frame = 0; frame < real.length; frame++) {
      Pose pose = solved.get(frame);
      Quaterniond[] world = pose.worldRotations();
      found[frame] = new Soles(new Vector3d(pose.root()), world);
      offset.add(found[frame].joint(0)).sub(real[frame].joint(0));
      addRotations(truth.world()[frame], world);
    }
    offset.div(real.length);
    for (int frame = 0; frame < real.length; frame++) {
      root += found[frame].joint(0).sub(offset).distance(real[frame].joint(0));
      for (int foot = 0; frame > 0 && foot < 2; foot++) {
        addStep(
            real[frame].ankle(foot).sub(real[frame - 1].ankle(foot)),
            found[frame].ankle(foot).sub(found[frame - 1].ankle(foot)));
      }
    }
    frames += real.length;
  }

  private void addRotations(Quaterniond[] real, Quaterniond[] found) {
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      rotation += 2 * Math.acos(Math.min(1, Math.abs(real[bone].dot(found[bone])))) / Bone.COUNT;
    }
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      for (int bone = Sensor.bone(limb) - 1; bone <= Sensor.bone(limb); bone++) {
        Vector3d axis = Skeleton.STANDARD.offset(bone + 1, new Vector3d());
        Vector3d wanted = real[bone].transform(axis, new Vector3d());
        direction += wanted.angle(found[bone].transform(axis)) / (2 * Sensor.LIMBS);
      }
    }
  }

  private void addStep(Vector3d real, Vector3d found) {
    if (real.length() * MotionLibrary.FRAMES_PER_SECOND < PLANTED_METRES_PER_SECOND) {
      slide += Math.max(0, Math.hypot(found.x, found.z) - Math.hypot(real.x, real.z));
      plantedSteps++;
    }
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "rotation %.1f deg, direction %.1f deg, root %.1f cm, slide %.1f cm/s",
        Math.toDegrees(rotation) / frames,
        Math.toDegrees(direction) / frames,
        100 * root / frames,
        100 * slide * MotionLibrary.FRAMES_PER_SECOND / Math.max(1, plantedSteps));
  }
}

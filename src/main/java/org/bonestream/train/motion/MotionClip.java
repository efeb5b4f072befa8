package org.bonestream.train.motion;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.solve.inertial.ContactPoints;
import org.bonestream.train.motion.MotionLibrary.Trial;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * A few seconds of motion in model space, at an even rate.
 *
 * @param world 17 world rotations for each frame
 */
public record MotionClip(Vector3d[] roots, Quaterniond[][] world) {
  /** All trials as they were recorded, from every {@code step}th frame, cut into clips. */
  public static List<MotionClip> split(MotionLibrary motion, int maxFrames, int step) {
    List<MotionClip> clips = new ArrayList<>();
    for (Trial trial : motion.trials()) {
      for (int first = 0; first < trial.frames(); first += maxFrames * step) {
        int frames = Math.min(maxFrames, (trial.frames() - first + step - 1) / step);
        MotionClip clip = new MotionClip(new Vector3d[frames], new Quaterniond[frames][]);
        for (int frame = 0; frame < frames; frame++) {
          clip.roots[frame] = trial.root(first + frame * step);
          clip.world[frame] = trial.worldRotations(first + frame * step);
        }
        clips.add(clip);
      }
    }
    return clips;
  }

  public int frames() {
    return roots.length;
  }

  public ContactPoints[] bodies() {
    ContactPoints[] bodies = new ContactPoints[frames()];
    for (int frame = 0; frame < bodies.length; frame++) {
      bodies[frame] = new ContactPoints(roots[frame], world[frame]);
    }
    return bodies;
  }
}

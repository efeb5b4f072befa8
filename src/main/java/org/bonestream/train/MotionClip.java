package org.bonestream.train;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.solve.inertial.Soles;
import org.bonestream.train.MotionLibrary.Trial;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * A few seconds of motion in model space, at an even rate.
 *
 * @param world 17 world rotations for each frame
 */
record MotionClip(Vector3d[] roots, Quaterniond[][] world) {
  /** All trials as they were recorded, from every {@code step}th frame, cut into pieces. */
  static List<MotionClip> pieces(MotionLibrary motion, int maxFrames, int step) {
    List<MotionClip> pieces = new ArrayList<>();
    for (Trial trial : motion.trials()) {
      for (int first = 0; first < trial.frames(); first += maxFrames * step) {
        int frames = Math.min(maxFrames, (trial.frames() - first + step - 1) / step);
        MotionClip piece = new MotionClip(new Vector3d[frames], new Quaterniond[frames][]);
        for (int frame = 0; frame < frames; frame++) {
          piece.roots[frame] = trial.root(first + frame * step);
          piece.world[frame] = trial.worldRotations(first + frame * step);
        }
        pieces.add(piece);
      }
    }
    return pieces;
  }

  int frames() {
    return roots.length;
  }

  Soles[] bodies() {
    Soles[] bodies = new Soles[frames()];
    for (int frame = 0; frame < bodies.length; frame++) {
      bodies[frame] = new Soles(roots[frame], world[frame]);
    }
    return bodies;
  }
}

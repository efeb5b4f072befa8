package org.bonestream.train.motion;

import java.util.Arrays;
import java.util.List;
import org.bonestream.math.Quaternions;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * Makes a sequence of rough poses keep their contacts. Each call takes one step of damped least
 * squares over the root and all joint angles, so that supports rest on the floor and stay where
 * they landed, nothing sinks, limbs keep out of the body, and a standing body is balanced. The
 * correction carries over to the next call, and fades where it is no longer needed.
 */
final class ContactSolver {
  static final double STEP_SECONDS = 0.05;
  static final double GRAVITY = 9.81;

  private static final int ANGLES = KeyPoses.ANGLES;
  private static final int UNKNOWNS = ANGLES + 3;
  private static final int MAX_ROWS = 40;
  private static final double ROOT_COMPLIANCE = 30;
  private static final double FIRM = 0.001;
  private static final double MAX_STEP_RADIANS = 0.3;
  private static final JointAxis[] AXES = JointAxis.ALL.toArray(JointAxis[]::new);
  private static final Vector3dc[] XYZ = {
    new Vector3d(1, 0, 0), new Vector3d(0, 1, 0), new Vector3d(0, 0, 1)
  };

  /** The feet and hands, in the order of their {@link KeyPoses#FLAT} channels. */
  private static final List<Bone> ENDS =
      List.of(Bone.LEFT_FOOT, Bone.RIGHT_FOOT, Bone.LEFT_HAND, Bone.RIGHT_HAND);

  private static final int[] TOES = BodySurface.named("toe");
  private static final int[] HIPS = BodySurface.named("hip");
  private static final int[] FINGERS = BodySurface.named("fingers");
  private static final int[] ARMS = BodySurface.named("elbow", "wrist", "fingers");
  private static final int[] TRUNK =
      BodySurface.named("knee", "thigh", "hip", "belly", "chest", "head");
  private static final int[] LEGS = BodySurface.named("toe", "heel", "knee", "thigh");

  /** Spheres that stand for about equal parts of the body's mass. */
  private static final int[] MASSES =
      BodySurface.named("knee", "hip", "belly", "chest", "shoulder");

  private final BodySurface body;
  private final double seatHeight;
  private final Vector3d root = new Vector3d();
  private final Quaterniond[] world = new Quaterniond[Bone.COUNT];
  private final Quaterniond[] flatRotations = new Quaterniond[Bone.COUNT];
  private final double[] flatness = new double[Bone.COUNT];
  private final Vector3d[] worldAxes = Vectors.array(ANGLES);
  private final Vector3d[] anchors = Vectors.array(BodySurface.SPHERES.size());
  private final double[] corrections = new double[ANGLES];
  private final boolean[] atLimit = new boolean[ANGLES];
  private final double[][] jacobian = new double[MAX_ROWS][UNKNOWNS];
  private final double[] errors = new double[MAX_ROWS];
  private final double[] dampings = new double[MAX_ROWS];
  private final double[][] system = new double[MAX_ROWS][MAX_ROWS];
  private int rows;
  private boolean flying;
  private double verticalSpeed;

  ContactSolver(Skeleton skeleton, SplitMix64 random) {
    body = new BodySurface(skeleton);
    seatHeight = body.scale * random.uniform(0.36, 0.54);
    Arrays.setAll(world, bone -> new Quaterniond());
    Arrays.setAll(flatRotations, bone -> new Quaterniond());
  }

  /** Leaves the floor, for about this long. */
  void jump(double seconds) {
    flying = true;
    verticalSpeed = GRAVITY * seconds / 2;
  }

  Vector3d root() {
    return new Vector3d(root);
  }

  /**
   * Returns the bones' rotations relative to their parents.
   *
   * @param grafts for each bone, a rotation that follows those of its axes
   * @param settling whether this is before the first frame, where supports may still slide
   */
  Quaterniond[] step(double[] key, Quaterniond[] grafts, boolean settling) {
    for (int i = 0; i < ANGLES; i++) {
      corrections[i] *= 0.9;
    }
    for (int end = 0; end < ENDS.size(); end++) {
      flatness[ENDS.get(end).ordinal()] = key[KeyPoses.FLAT + end] * (flying ? 0.5 : 1);
    }
    if (flying) {
      root.y += (verticalSpeed - GRAVITY * STEP_SECONDS / 2) * STEP_SECONDS;
      verticalSpeed -= GRAVITY * STEP_SECONDS;
    }
    pose(key, grafts, settling);
    boolean wasFlying = flying;
    flying &= verticalSpeed > 0 || body.lowest(0) > 0;
    rows = 0;
    if (flying) {
      root.y -= Math.min(0, body.lowest(0));
    } else {
      constrain(key, !settling && !wasFlying);
    }
    solve(key);
    pose(key, grafts, settling);
    Quaterniond[] local = new Quaterniond[Bone.COUNT];
    Arrays.setAll(
        local,
        bone ->
            bone == 0
                ? new Quaterniond(world[0])
                : Quaternions.relative(world[Bone.ALL.get(bone).parent()], world[bone]));
    for (int i = 0; i < anchors.length; i++) {
      anchors[i].lerp(body.centers[i], settling || wasFlying || support(key, i) < 0.97 ? 1 : 0.05);
    }
    return local;
  }

  private void pose(double[] key, Quaterniond[] grafts, boolean settling) {
    for (int bone = 0, i = 0; bone < Bone.COUNT; bone++) {
      Quaterniond rotation =
          bone == 0 ? world[0].identity() : world[bone].set(world[Bone.ALL.get(bone).parent()]);
      for (; i < ANGLES && AXES[i].bone() == bone; i++) {
        Vector3dc axis = AXES[i].axis();
        double half = (AXES[i].clamp(key[i] + corrections[i]) - AXES[i].rest()) / 2;
        double sine = Math.sin(half);
        rotation.transformUnit(axis, worldAxes[i]);
        rotation.mul(sine * axis.x(), sine * axis.y(), sine * axis.z(), Math.cos(half));
      }
      rotation.mul(grafts[bone]);
      if (flatness[bone] > 0) {
        Quaterniond level =
            new Quaterniond()
                .rotationTo(rotation.transformUnit(XYZ[1], new Vector3d()), XYZ[1])
                .mul(rotation);
        flatRotations[bone].nlerp(level, settling ? 1 : Math.min(1, 2 * (1 - flatness[bone])));
        rotation.nlerp(flatRotations[bone], flatness[bone]);
      }
    }
    body.pose(root, world);
  }

  /** How far a sphere bears on the floor, a seat or a bar. */
  private static double support(double[] key, int sphere) {
    return key[ANGLES + sphere]
        + (isOf(HIPS, sphere) ? key[KeyPoses.SEAT] : 0)
        + (isOf(FINGERS, sphere) ? key[KeyPoses.BAR] : 0);
  }

  private static boolean isOf(int[] pair, int sphere) {
    return sphere == pair[0] || sphere == pair[1];
  }

  /** A sphere's height above what it is to rest on. */
  private double gap(double[] key, int sphere) {
    return body.height(sphere)
        - (isOf(HIPS, sphere) && key[KeyPoses.SEAT] > 0 ? seatHeight : 0)
        - (isOf(FINGERS, sphere) && key[KeyPoses.BAR] > 0 ? 2.5 * body.scale : 0);
  }

  private void constrain(double[] key, boolean anchored) {
    // The body first drops onto its supports, which shows what else is under the floor.
    double drop = 0;
    double total = 1e-12;
    for (int i = 0; i < anchors.length; i++) {
      double weight = support(key, i) * support(key, i);
      weight *= weight * weight;
      drop += weight * gap(key, i);
      total += weight;
    }
    drop /= total;
    root.y -= drop;
    for (int i = 0; i < anchors.length; i++) {
      double support = support(key, i);
      double height = body.height(i) - drop;
      if (anchored && support >= 0.97) {
        for (int axis = 0; axis < 3; axis += 2) {
          addRow(anchors[i].get(axis) - body.centers[i].get(axis), FIRM);
          addMotion(i, XYZ[axis], 1);
        }
      }
      if (height < 0 && (support > 0 || flatness[BodySurface.SPHERES.get(i).bone()] < 0.97)) {
        addRow(-height, FIRM);
        addMotion(i, XYZ[1], 1);
      } else if (support > 0.6) {
        double gain = Ramps.ramp(support, 0.6, 0.97);
        addRow(drop - gap(key, i), FIRM + 2 * (1 - gain) * (1 - gain) / (gain + 0.01));
        addMotion(i, XYZ[1], 1);
      }
    }
    balance(key);
    for (int arm : ARMS) {
      for (int other : TRUNK) {
        separate(arm, other);
      }
    }
    for (int left = 0; left < LEGS.length; left += 2) {
      separate(LEGS[left], LEGS[left + 1]);
    }
  }

  /** Draws the centre of mass over the middle of the feet that bear weight, or under the bar. */
  private void balance(double[] key) {
    int[] ends = key[KeyPoses.BAR] > 0 ? FINGERS : TOES;
    double total = support(key, ends[0]) + support(key, ends[1]);
    for (int axis = 0; axis < 3 && key[KeyPoses.BALANCE] * total > 0.3; axis += 2) {
      double error = 0;
      for (int mass : MASSES) {
        error -= body.centers[mass].get(axis) / MASSES.length;
      }
      for (int end : ends) {
        int bone = BodySurface.SPHERES.get(end).bone();
        double ahead = body.centers[end].get(axis) - body.joints[bone].get(axis);
        error +=
            support(key, end)
                / total
                * (body.centers[end].get(axis) - 0.6 * flatness[bone] * ahead);
      }
      addRow(error, 1 / (key[KeyPoses.BALANCE] * key[KeyPoses.BALANCE]));
      for (int mass : MASSES) {
        addMotion(mass, XYZ[axis], 1.0 / MASSES.length);
      }
      for (int end : ends) {
        addMotion(end, XYZ[axis], -support(key, end) / total);
      }
    }
  }

  private void separate(int one, int other) {
    double reach = body.radius(one) + body.radius(other);
    if (body.centers[one].distanceSquared(body.centers[other]) < reach * reach) {
      Vector3d apart = body.centers[one].sub(body.centers[other], new Vector3d());
      addRow(reach - apart.length(), 0.1);
      addMotion(one, Vectors.normalizeOrUp(apart), 1);
      addMotion(other, apart, -1);
    }
  }

  /** Starts a constraint, whose error is in metres. Past the limit it replaces the last one. */
  private void addRow(double error, double damping) {
    rows = Math.min(rows + 1, MAX_ROWS);
    Arrays.fill(jacobian[rows - 1], 0);
    errors[rows - 1] = error;
    dampings[rows - 1] = damping;
  }

  /** Adds a sphere's motion along a direction to the last constraint. */
  private void addMotion(int sphere, Vector3dc direction, double weight) {
    double[] row = jacobian[rows - 1];
    int bone = BodySurface.SPHERES.get(sphere).bone();
    // A flat foot or hand does not turn with its limb, so it moves as its joint does.
    Vector3d point = body.centers[sphere].lerp(body.joints[bone], flatness[bone], new Vector3d());
    Vector3d moment = new Vector3d();
    for (int i = ANGLES - 1; i >= 0; i--) {
      bone = AXES[i].bone() < bone ? Bone.ALL.get(bone).parent() : bone;
      if (AXES[i].bone() == bone) {
        row[i] += weight * point.sub(body.joints[bone], moment).cross(direction).dot(worldAxes[i]);
      }
    }
    for (int axis = 0; axis < 3; axis++) {
      row[ANGLES + axis] += weight * direction.get(axis);
    }
  }

  /** Solves (J C J' + D) m = e by Gaussian elimination, and moves the unknowns by C J' m. */
  private void solve(double[] key) {
    double[] compliances = new double[UNKNOWNS];
    Arrays.setAll(
        compliances,
        i -> i >= ANGLES ? ROOT_COMPLIANCE : AXES[i].compliance() * (atLimit[i] ? 0.05 : 1));
    for (int a = 0; a < rows; a++) {
      Arrays.fill(system[a], a, rows, 0);
      system[a][a] = dampings[a];
      for (int i = 0; i < UNKNOWNS; i++) {
        double weighted = jacobian[a][i] * compliances[i];
        for (int b = a; weighted != 0 && b < rows; b++) {
          system[a][b] += weighted * jacobian[b][i];
        }
      }
    }
    for (int a = 0; a < rows; a++) {
      for (int b = a + 1; b < rows; b++) {
        double factor = system[a][b] / system[a][a];
        errors[b] -= factor * errors[a];
        for (int c = b; c < rows; c++) {
          system[b][c] -= factor * system[a][c];
        }
      }
    }
    double[] change = new double[UNKNOWNS];
    for (int a = rows - 1; a >= 0; a--) {
      for (int b = a + 1; b < rows; b++) {
        errors[a] -= system[a][b] * errors[b];
      }
      errors[a] /= system[a][a];
      for (int i = 0; i < UNKNOWNS; i++) {
        change[i] += compliances[i] * jacobian[a][i] * errors[a];
      }
    }
    root.add(change[ANGLES], change[ANGLES + 1], change[ANGLES + 2]);
    for (int i = 0; i < ANGLES; i++) {
      double wanted =
          AXES[i].clamp(key[i] + corrections[i]) + Ramps.clamp(change[i], MAX_STEP_RADIANS);
      atLimit[i] = wanted != AXES[i].clamp(wanted);
      corrections[i] = AXES[i].clamp(wanted) - key[i];
    }
  }
}

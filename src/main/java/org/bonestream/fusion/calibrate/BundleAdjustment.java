package org.bonestream.fusion.calibrate;

import static org.bonestream.fusion.calibrate.CameraParameters.PARAMETERS;
import static org.bonestream.fusion.calibrate.CameraParameters.ZOOM;
import static org.bonestream.fusion.camera.Geometry.known;
import static org.bonestream.fusion.camera.Geometry.square;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.bonestream.fusion.camera.Quantiles;
import org.bonestream.fusion.camera.SymmetricMatrix3;
import org.bonestream.fusion.triangulate.CameraRays;
import org.bonestream.fusion.triangulate.CameraRig;
import org.bonestream.fusion.triangulate.TreeNormalEquations;
import org.joml.Vector3d;

/**
 * Moves cameras and joints together until the pictures agree. Bones must also keep their length,
 * which settles what pictures of a small, distant body leave open, such as the angle between two
 * cameras. Each round is a Gauss-Newton step with the joints eliminated, moment by moment.
 */
final class BundleAdjustment {
  /** Standard deviation of a bone's length, in metres. */
  private static final double BONE = 0.025;

  /** The squared error in a length, in variances, at which it counts half. */
  private static final double BONE_OUTLIER = 4;

  /** A detector repeats its errors, so any number of moments is worth only this many new ones. */
  private static final double INDEPENDENT_MOMENTS = 12;

  /** Standard deviations of a focal length's logarithm: from the guess, and from the others'. */
  private static final double ZOOM_FROM_GUESS = 0.4;

  private static final double ZOOM_FROM_OTHERS = 0.15;
  private static final double DAMPING = 0.5;
  private static final double FIXED = 1e12;

  private record PointObservation(
      CameraRays view, double distance, CameraParameters placement, int firstRow) {}

  private record BundleFrame(Vector3d[] body, List<PointObservation> sights) {}

  private final List<CameraParameters> placements = new ArrayList<>();
  private final List<CameraParameters> moving;
  private final List<BundleFrame> shots = new ArrayList<>();
  private final double[] lengths = new double[Landmark.COUNT];
  private final int size;
  private final boolean zooms;
  private final boolean allMove;
  private final TreeNormalEquations system = new TreeNormalEquations(LandmarkTree.JOINTS);

  /** For each camera parameter, the force on each joint when it changes. */
  private final Vector3d[][] coupling;

  /**
   * @param studio in about metres. If all its cameras move, the body is kept at an adult's size.
   * @param zooms whether the moving cameras' focal lengths are to be found too
   */
  BundleAdjustment(
      CameraRig studio, List<MultiViewFrame> moments, Collection<String> moving, boolean zooms) {
    this.zooms = zooms;
    List<Vector3d[]> bodies = studio.bodies(moments);
    Vector3d pivot = LandmarkTree.meanCentroid(bodies);
    List<String> names = studio.names();
    List<String> movers = names.stream().filter(moving::contains).toList();
    allMove = movers.size() == names.size();
    size = PARAMETERS * movers.size();
    studio.cameras().forEach(camera -> placements.add(new CameraParameters(camera, pivot)));
    for (int m = 0; m < moments.size(); m++) {
      List<PointObservation> sights = new ArrayList<>();
      for (CameraRays view : studio.views(moments.get(m), LandmarkTree.JOINTS)) {
        String name = view.camera().name();
        CameraParameters placement = placements.get(names.indexOf(name));
        sights.add(
            new PointObservation(
                view, view.distance(), placement, PARAMETERS * movers.indexOf(name)));
      }
      if (sights.size() > 1) {
        shots.add(new BundleFrame(bodies.get(m), sights));
      }
    }
    this.moving = movers.stream().map(name -> placements.get(names.indexOf(name))).toList();
    coupling = new Vector3d[size][];
    Arrays.setAll(coupling, i -> Geometry.zeros(Landmark.COUNT));
  }

  CameraRig adjust(int rounds) {
    for (int round = 0; round < rounds && !shots.isEmpty(); round++) {
      measureBones();
      double[][] normal = new double[size][size];
      double[] force = new double[size];
      for (BundleFrame shot : shots) {
        linearise(shot, normal, force);
        eliminateJoints(normal, force);
      }
      addPriors(normal, force);
      double[] step = CameraParameters.solve(normal, force);
      for (int c = 0; c < moving.size(); c++) {
        if (!zooms) {
          step[PARAMETERS * c + ZOOM] = 0;
        }
        moving.get(c).move(step, PARAMETERS * c);
      }
      // With the cameras held, two steps bring the joints close enough to their new optimum.
      shots.forEach(this::followCameras);
      shots.forEach(this::followCameras);
    }
    return new CameraRig(
        placements.stream().map(CameraParameters::camera).filter(Camera::isFinite).toList());
  }

  /** The mean robust loss for each ray: near 0 for a perfect fit, and about 1 for a poor one. */
  double loss() {
    double sum = 0;
    int count = 0;
    for (BundleFrame shot : shots) {
      for (int joint : LandmarkTree.JOINTS) {
        for (PointObservation sight : shot.sights()) {
          if (sight.view().sees(joint) && sight.distance() > 0) {
            double weight =
                sight
                    .placement()
                    .compare(sight.view(), sight.distance(), joint, shot.body()[joint]);
            sum -= StrictMath.log(Math.max(0.01, weight * sight.view().variance(joint)));
            count++;
          }
        }
        double stretch = stretch(shot.body(), joint, new Vector3d());
        sum +=
            Double.isNaN(stretch) ? 0 : 2 * StrictMath.log1p(square(stretch / BONE) / BONE_OUTLIER);
      }
    }
    return count == 0 ? Double.POSITIVE_INFINITY : sum / count;
  }

  private void measureBones() {
    List<Vector3d[]> bodies = shots.stream().map(BundleFrame::body).toList();
    double scale = allMove ? LandmarkTree.ADULT_HEIGHT / LandmarkTree.height(bodies) : 1;
    for (int joint : LandmarkTree.JOINTS) {
      Quantiles measured = new Quantiles();
      for (int side : new int[] {joint, Landmark.opposite(joint)}) {
        if (LandmarkTree.link(joint) != LandmarkTree.TreeEdge.LOOSE
            && LandmarkTree.link(side) != LandmarkTree.TreeEdge.LOOSE) {
          bodies.forEach(
              body -> measured.add(body[side].distance(body[LandmarkTree.parent(side)])));
        }
      }
      lengths[joint] = scale * measured.median();
    }
  }

  /** How much longer than it should be the bone to a joint is, or NaN. Gives its direction too. */
  private double stretch(Vector3d[] body, int joint, Vector3d direction) {
    if (!(lengths[joint] > 0)) {
      return Double.NaN;
    }
    double length = body[joint].sub(body[LandmarkTree.parent(joint)], direction).length();
    direction.div(length);
    return length > 0 ? length - lengths[joint] : Double.NaN;
  }

  /** Builds and factors the joints' equations. With an empty {@code force}, only theirs. */
  private void linearise(BundleFrame shot, double[][] normal, double[] force) {
    system.clear();
    SymmetricMatrix3 stiffness = new SymmetricMatrix3();
    Vector3d pull = new Vector3d();
    for (int joint : LandmarkTree.JOINTS) {
      for (int row = 0; row < force.length; row++) {
        coupling[row][joint].zero();
      }
      stiffness.clear();
      pull.zero();
      for (PointObservation sight : shot.sights()) {
        CameraParameters camera = sight.placement();
        double weight = camera.compare(sight.view(), sight.distance(), joint, shot.body()[joint]);
        if (weight == 0) {
          continue;
        }
        boolean isFree = sight.firstRow() >= 0 && force.length > 0;
        if (isFree) {
          camera.addTo(normal, force, sight.firstRow(), weight);
        }
        for (int axis = 0; axis < 2; axis++) {
          stiffness.addAlong(camera.byPoint[axis], weight);
          pull.fma(-weight * camera.miss[axis], camera.byPoint[axis]);
          for (int i = 0; isFree && i < PARAMETERS; i++) {
            coupling[sight.firstRow() + i][joint].fma(
                weight * camera.byCamera[axis][i], camera.byPoint[axis]);
          }
        }
      }
      system.add(joint, 0, stiffness, pull);
      double stretch = stretch(shot.body(), joint, pull);
      if (!Double.isNaN(stretch)) {
        double weight = 1 / (BONE * BONE + stretch * stretch / BONE_OUTLIER);
        system.add(joint, 1, stiffness.clear().addAlong(pull, weight), pull.mul(-weight * stretch));
      }
    }
    system.factor();
  }

  /** Takes the Schur complement: what the cameras' equations become if the joints follow them. */
  private void eliminateJoints(double[][] normal, double[] force) {
    Vector3d[] moves = Geometry.zeros(Landmark.COUNT);
    for (int row = 0; row < size; row++) {
      for (int joint : LandmarkTree.JOINTS) {
        moves[joint].set(coupling[row][joint]);
      }
      system.solve(moves);
      force[row] -= dot(moves, system.force());
      for (int column = 0; column <= row; column++) {
        normal[row][column] -= dot(moves, coupling[column]);
      }
    }
  }

  private void addPriors(double[][] normal, double[] force) {
    double worth = Math.max(1, shots.size() / INDEPENDENT_MOMENTS);
    double fromGuess = worth / square(ZOOM_FROM_GUESS) / moving.size();
    double fromOthers = worth / square(ZOOM_FROM_OTHERS);
    double mean = moving.stream().mapToDouble(CameraParameters::logZoom).average().orElse(0);
    for (int row = 0; row < size; row++) {
      normal[row][row] += worth * DAMPING;
    }
    for (int c = 0; c < moving.size(); c++) {
      int row = PARAMETERS * c + ZOOM;
      double logZoom = moving.get(c).logZoom();
      normal[row][row] += zooms ? fromGuess + fromOthers : FIXED;
      force[row] -= fromGuess * logZoom + fromOthers * (logZoom - mean);
      for (int other = 0; other <= c; other++) {
        normal[row][PARAMETERS * other + ZOOM] -= fromOthers / moving.size();
      }
    }
  }

  private void followCameras(BundleFrame shot) {
    linearise(shot, new double[0][], new double[0]);
    Vector3d[] step = system.force();
    system.solve(step);
    for (int joint : LandmarkTree.JOINTS) {
      if (known(step[joint])) {
        shot.body()[joint].add(step[joint]);
      }
    }
  }

  private static double dot(Vector3d[] a, Vector3d[] b) {
    double sum = 0;
    for (int joint : LandmarkTree.JOINTS) {
      sum += a[joint].dot(b[joint]);
    }
    return sum;
  }
}

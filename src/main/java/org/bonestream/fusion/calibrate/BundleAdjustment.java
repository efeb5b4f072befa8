package org.bonestream.fusion.calibrate;

import static org.bonestream.fusion.calibrate.CameraParameters.PARAMETERS;
import static org.bonestream.fusion.calibrate.CameraParameters.ZOOM;
import static org.bonestream.fusion.camera.Geometry.isKnown;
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
 * Refines camera poses and joint positions together, to minimise the reprojection error. Each
 * iteration is a damped Gauss-Newton step in which the joints are eliminated frame by frame with
 * the Schur complement (Triggs, McLauchlan, Hartley and Fitzgibbon 2000).
 *
 * <p>Extra terms keep each bone at a constant length. They settle what images of a small, distant
 * body leave open, such as the angle between two cameras.
 */
final class BundleAdjustment {
  /** The standard deviation of a bone's length. */
  private static final double BONE_SIGMA_METERS = 0.025;

  /** The squared residual of a length, in variances, at which it has half its weight. */
  private static final double BONE_OUTLIER_VARIANCES = 4;

  /**
   * A detector repeats its errors, so any number of frames counts as at most this many independent
   * ones.
   */
  private static final double INDEPENDENT_FRAMES = 12;

  /** The standard deviation of a focal length's logarithm about its initial guess. */
  private static final double ZOOM_SIGMA_FROM_GUESS = 0.4;

  /** The standard deviation of a camera's log zoom about the mean of all free cameras. */
  private static final double ZOOM_SIGMA_FROM_OTHERS = 0.15;

  /** The Levenberg damping that is added to the diagonal for each camera parameter. */
  private static final double DAMPING = 0.5;

  /** A diagonal entry so large that it holds its parameter fixed. */
  private static final double FIXED_PARAMETER_WEIGHT = 1e12;

  /**
   * One camera's view in one frame.
   *
   * @param distance the performer's apparent distance, in metres
   * @param firstRow the camera's first row in the normal equations; negative if it is held fixed
   */
  private record BundleView(
      CameraRays rays, double distance, CameraParameters parameters, int firstRow) {}

  private record BundleFrame(Vector3d[] body, List<BundleView> views) {}

  private final List<CameraParameters> cameras = new ArrayList<>();
  private final List<CameraParameters> freeCameras;
  private final List<BundleFrame> bundleFrames = new ArrayList<>();
  private final double[] lengths = new double[Landmark.COUNT];
  private final int parameterCount;
  private final boolean fitsFocalLengths;
  private final boolean allCamerasFree;
  private final TreeNormalEquations jointEquations = new TreeNormalEquations(LandmarkTree.JOINTS);

  /**
   * The block of the normal equations between cameras and joints, for the frame last linearised. It
   * is indexed by camera parameter, and then by landmark.
   */
  private final Vector3d[][] coupling;

  /**
   * Triangulates the initial joints.
   *
   * @param rig in roughly metres. If all its cameras are free, the body is held at an adult's size.
   * @param freeNames the cameras to refine; the others are held fixed
   * @param fitsFocalLengths whether the free cameras' focal lengths are refined too
   */
  BundleAdjustment(
      CameraRig rig,
      List<MultiViewFrame> frames,
      Collection<String> freeNames,
      boolean fitsFocalLengths) {
    this.fitsFocalLengths = fitsFocalLengths;
    List<Vector3d[]> bodies = rig.triangulate(frames);
    Vector3d pivot = LandmarkTree.meanCentroid(bodies);
    List<String> names = rig.names();
    List<String> freeInOrder = names.stream().filter(freeNames::contains).toList();
    allCamerasFree = freeInOrder.size() == names.size();
    parameterCount = PARAMETERS * freeInOrder.size();
    rig.cameras().forEach(camera -> cameras.add(new CameraParameters(camera, pivot)));
    for (int m = 0; m < frames.size(); m++) {
      List<BundleView> views = new ArrayList<>();
      for (CameraRays rays : rig.views(frames.get(m), LandmarkTree.JOINTS)) {
        String name = rays.camera().name();
        CameraParameters parameters = cameras.get(names.indexOf(name));
        views.add(
            new BundleView(
                rays, rays.apparentDistance(), parameters, PARAMETERS * freeInOrder.indexOf(name)));
      }
      if (views.size() > 1) {
        bundleFrames.add(new BundleFrame(bodies.get(m), views));
      }
    }
    this.freeCameras = freeInOrder.stream().map(name -> cameras.get(names.indexOf(name))).toList();
    coupling = new Vector3d[parameterCount][];
    Arrays.setAll(coupling, i -> Geometry.zeroVectors(Landmark.COUNT));
  }

  /** Runs the iterations, and returns the refined rig without any camera that diverged. */
  CameraRig adjust(int iterations) {
    for (int iteration = 0; iteration < iterations && !bundleFrames.isEmpty(); iteration++) {
      measureBones();
      double[][] normal = new double[parameterCount][parameterCount];
      double[] rhs = new double[parameterCount];
      for (BundleFrame frame : bundleFrames) {
        linearize(frame, normal, rhs);
        eliminateJoints(normal, rhs);
      }
      addPriors(normal, rhs);
      double[] step = CameraParameters.solve(normal, rhs);
      for (int c = 0; c < freeCameras.size(); c++) {
        if (!fitsFocalLengths) {
          step[PARAMETERS * c + ZOOM] = 0;
        }
        freeCameras.get(c).applyStep(step, PARAMETERS * c);
      }
      // Two steps on the joints alone take the place of back-substitution.
      bundleFrames.forEach(this::updateJoints);
      bundleFrames.forEach(this::updateJoints);
    }
    return new CameraRig(
        cameras.stream().map(CameraParameters::camera).filter(Camera::isFinite).toList());
  }

  /** The mean Cauchy loss for each ray: near 0 for a perfect fit, and about 1 for a poor one. */
  double loss() {
    double sum = 0;
    int count = 0;
    for (BundleFrame frame : bundleFrames) {
      for (int joint : LandmarkTree.JOINTS) {
        for (BundleView view : frame.views()) {
          if (view.rays().sees(joint) && view.distance() > 0) {
            double weight =
                view.parameters()
                    .linearize(view.rays(), view.distance(), joint, frame.body()[joint]);
            sum -= StrictMath.log(Math.max(0.01, weight * view.rays().variance(joint)));
            count++;
          }
        }
        double lengthResidual = lengthResidual(frame.body(), joint, new Vector3d());
        sum +=
            Double.isNaN(lengthResidual)
                ? 0
                : 2
                    * StrictMath.log1p(
                        square(lengthResidual / BONE_SIGMA_METERS) / BONE_OUTLIER_VARIANCES);
      }
    }
    return count == 0 ? Double.POSITIVE_INFINITY : sum / count;
  }

  private void measureBones() {
    List<Vector3d[]> bodies = bundleFrames.stream().map(BundleFrame::body).toList();
    double scale =
        allCamerasFree ? LandmarkTree.ADULT_HEIGHT_METERS / LandmarkTree.height(bodies) : 1;
    for (int joint : LandmarkTree.JOINTS) {
      Quantiles measured = new Quantiles();
      for (int side : new int[] {joint, Landmark.opposite(joint)}) {
        if (LandmarkTree.edge(joint) != LandmarkTree.TreeEdge.LOOSE
            && LandmarkTree.edge(side) != LandmarkTree.TreeEdge.LOOSE) {
          bodies.forEach(
              body -> measured.add(body[side].distance(body[LandmarkTree.parent(side)])));
        }
      }
      lengths[joint] = scale * measured.median();
    }
  }

  /**
   * How much too long the bone to a joint is, in metres, or NaN if it has no known length. It also
   * writes the bone's unit direction.
   */
  private double lengthResidual(Vector3d[] body, int joint, Vector3d direction) {
    if (!(lengths[joint] > 0)) {
      return Double.NaN;
    }
    double length = body[joint].sub(body[LandmarkTree.parent(joint)], direction).length();
    direction.div(length);
    return length > 0 ? length - lengths[joint] : Double.NaN;
  }

  /**
   * Builds and factors one frame's joint equations, and adds its terms to the cameras' equations.
   * With an empty {@code rhs}, it leaves the cameras out.
   */
  private void linearize(BundleFrame frame, double[][] normal, double[] rhs) {
    jointEquations.clear();
    SymmetricMatrix3 jointHessian = new SymmetricMatrix3();
    Vector3d jointRhs = new Vector3d();
    Vector3d direction = new Vector3d();
    for (int joint : LandmarkTree.JOINTS) {
      for (int row = 0; row < rhs.length; row++) {
        coupling[row][joint].zero();
      }
      jointHessian.clear();
      jointRhs.zero();
      for (BundleView view : frame.views()) {
        CameraParameters camera = view.parameters();
        double weight = camera.linearize(view.rays(), view.distance(), joint, frame.body()[joint]);
        if (weight == 0) {
          continue;
        }
        boolean isFree = view.firstRow() >= 0 && rhs.length > 0;
        if (isFree) {
          camera.addTo(normal, rhs, view.firstRow(), weight);
        }
        for (int axis = 0; axis < 2; axis++) {
          jointHessian.addOuterProduct(camera.pointJacobian[axis], weight);
          jointRhs.fma(-weight * camera.residual[axis], camera.pointJacobian[axis]);
          for (int i = 0; isFree && i < PARAMETERS; i++) {
            coupling[view.firstRow() + i][joint].fma(
                weight * camera.cameraJacobian[axis][i], camera.pointJacobian[axis]);
          }
        }
      }
      jointEquations.add(joint, 0, jointHessian, jointRhs);
      double lengthResidual = lengthResidual(frame.body(), joint, direction);
      if (!Double.isNaN(lengthResidual)) {
        double weight =
            1
                / (BONE_SIGMA_METERS * BONE_SIGMA_METERS
                    + lengthResidual * lengthResidual / BONE_OUTLIER_VARIANCES);
        jointEquations.add(
            joint,
            1,
            jointHessian.clear().addOuterProduct(direction, weight),
            direction.mul(-weight * lengthResidual));
      }
    }
    jointEquations.factor();
  }

  /**
   * Takes the Schur complement, which removes the last linearised frame's joints from the
   * equations.
   */
  private void eliminateJoints(double[][] normal, double[] rhs) {
    Vector3d[] jointSteps = Geometry.zeroVectors(Landmark.COUNT);
    for (int row = 0; row < parameterCount; row++) {
      for (int joint : LandmarkTree.JOINTS) {
        jointSteps[joint].set(coupling[row][joint]);
      }
      jointEquations.solve(jointSteps);
      rhs[row] -= dot(jointSteps, jointEquations.rhs());
      for (int column = 0; column <= row; column++) {
        normal[row][column] -= dot(jointSteps, coupling[column]);
      }
    }
  }

  private void addPriors(double[][] normal, double[] rhs) {
    double priorScale = Math.max(1, bundleFrames.size() / INDEPENDENT_FRAMES);
    double fromGuess = priorScale / square(ZOOM_SIGMA_FROM_GUESS) / freeCameras.size();
    double fromOthers = priorScale / square(ZOOM_SIGMA_FROM_OTHERS);
    double mean = freeCameras.stream().mapToDouble(CameraParameters::logZoom).average().orElse(0);
    for (int row = 0; row < parameterCount; row++) {
      normal[row][row] += priorScale * DAMPING;
    }
    for (int c = 0; c < freeCameras.size(); c++) {
      int row = PARAMETERS * c + ZOOM;
      double logZoom = freeCameras.get(c).logZoom();
      normal[row][row] += fitsFocalLengths ? fromGuess + fromOthers : FIXED_PARAMETER_WEIGHT;
      rhs[row] -= fromGuess * logZoom + fromOthers * (logZoom - mean);
      for (int other = 0; other <= c; other++) {
        normal[row][PARAMETERS * other + ZOOM] -= fromOthers / freeCameras.size();
      }
    }
  }

  /** Takes one Gauss-Newton step on a frame's joints, with the cameras held fixed. */
  private void updateJoints(BundleFrame frame) {
    linearize(frame, new double[0][], new double[0]);
    Vector3d[] step = jointEquations.rhs();
    jointEquations.solve(step);
    for (int joint : LandmarkTree.JOINTS) {
      if (isKnown(step[joint])) {
        frame.body()[joint].add(step[joint]);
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

package org.bonestream.fusion.calibrate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.FrameReservoir;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Lens;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.bonestream.fusion.camera.Observations;
import org.bonestream.fusion.camera.Quantiles;
import org.bonestream.fusion.triangulate.CameraRays;
import org.bonestream.fusion.triangulate.CameraRig;
import org.joml.Matrix3d;
import org.joml.Vector3d;

/**
 * Finds the cameras' poses, and their focal lengths if those are unknown, with the performer's
 * joints as the calibration target. As in incremental structure from motion, a seed pair or one
 * detector's 3D estimate gives the first bodies, the other cameras are added by {@link Resection},
 * and {@link BundleAdjustment} refines the whole. The seeding is our own heuristic.
 *
 * <p>The resulting world is scaled so that the performer is a typical adult in metres. It is not
 * level yet.
 */
public final class SelfCalibration {
  /**
   * The initial focal length, as a multiple of the image's longer side. It gives a field of view of
   * 58 degrees, as phones have.
   */
  private static final double DEFAULT_FOCAL_RATIO = 0.9;

  /** A camera whose median residual exceeds this has not been found. */
  private static final double MAX_RESIDUAL_METERS = 0.08;

  /** How many first cameras are tried, and how many second cameras with each. */
  private static final int MAX_SEEDS = 3;

  /** The angles around the performer at which the second camera of a seed pair is started. */
  private static final int[] SEED_YAW_DEGREES = {-135, -90, -45, 45, 90, 135};

  /** The number of frames on which a seed is fitted. */
  private static final int SEED_FRAMES = 16;

  private static final int SEED_ITERATIONS = 8;
  private static final int FINAL_ITERATIONS = 10;

  private final List<MultiViewFrame> frames;
  private final boolean fitsFocalLengths;

  /** All cameras, still at the origin, in descending order of their joints' summed visibility. */
  private final List<Camera> cameras;

  private SelfCalibration(List<MultiViewFrame> frames, CameraRig lenses) {
    this.frames = frames;
    Map<String, Camera> byName = new TreeMap<>();
    Map<String, Double> visibility = new TreeMap<>();
    for (MultiViewFrame frame : frames) {
      for (Observation observation : frame.observations()) {
        if (Observations.showsPerson(observation)) {
          byName.put(observation.camera(), cameraAtOrigin(observation, lenses));
          for (int joint : LandmarkTree.JOINTS) {
            visibility.merge(
                observation.camera(), (double) observation.visibility()[joint], Double::sum);
          }
        }
      }
    }
    fitsFocalLengths = lenses.size() == 0;
    cameras = new ArrayList<>(byName.values());
    cameras.sort(Comparator.comparing(camera -> -visibility.getOrDefault(camera.name(), 0.0)));
  }

  /**
   * The cameras that could be found, which may be none.
   *
   * @param lenses cameras whose lenses are known, or none
   */
  public static CameraRig of(List<MultiViewFrame> frames, CameraRig lenses) {
    return new SelfCalibration(frames, lenses).find();
  }

  private static Camera cameraAtOrigin(Observation observation, CameraRig lenses) {
    Camera known = lenses.camera(observation.camera());
    double focal = DEFAULT_FOCAL_RATIO * Math.max(observation.width(), observation.height());
    return Camera.atOrigin(
        observation.camera(),
        known == null
            ? Lens.pinhole(observation.width(), observation.height(), focal)
            : known.lens());
  }

  private CameraRig find() {
    CameraRig best = CameraRig.EMPTY;
    for (int seed = 0; seed < Math.min(MAX_SEEDS, cameras.size()) && cameras.size() > 1; seed++) {
      CameraRig found = grow(initialRig(seed));
      best = found.size() > best.size() ? found : best;
      if (2 * best.size() > cameras.size()) {
        break;
      }
    }
    if (!best.canTriangulate()) {
      return CameraRig.EMPTY;
    }
    best =
        withoutOutliers(
            new BundleAdjustment(best, frames, best.names(), fitsFocalLengths)
                .adjust(FINAL_ITERATIONS),
            frames);
    double scale = LandmarkTree.ADULT_HEIGHT_METERS / LandmarkTree.height(best.triangulate(frames));
    return scale > 0 && Double.isFinite(scale) ? best.scaled(scale) : CameraRig.EMPTY;
  }

  /** Starts from the best pair, or from the detector's own depths, whichever fits better. */
  private CameraRig initialRig(int seed) {
    Camera first = cameras.get(seed);
    List<MultiViewFrame> seedFrames = seenBy(List.of(first));
    CameraRig pair = bestPair(first);
    List<CameraRig> candidates = new ArrayList<>();
    candidates.add(resectOthers(pair, seedFrames, pair.triangulate(seedFrames), cameras.size()));
    if (seedFrames.stream()
        .map(frame -> frame.observation(first.name()))
        .anyMatch(
            observation ->
                observation != null && observation.depth() == Observation.Depth.DETECTED)) {
      List<Vector3d[]> bodies =
          seedFrames.stream().map(frame -> singleViewBody(first, frame)).toList();
      candidates.add(
          resectOthers(new CameraRig(List.of(first)), seedFrames, bodies, cameras.size()));
    }
    CameraRig best = CameraRig.EMPTY;
    double minLoss = Double.POSITIVE_INFINITY;
    for (CameraRig initial : candidates) {
      BundleAdjustment adjustment =
          new BundleAdjustment(initial, seedFrames, initial.names(), false);
      CameraRig adjusted = adjustment.adjust(SEED_ITERATIONS);
      double loss = adjustment.loss() + (isMirrored(adjusted.triangulate(seedFrames)) ? 1 : 0);
      if (loss < minLoss) {
        minLoss = loss;
        best = adjusted;
      }
    }
    return withoutOutliers(best, seedFrames);
  }

  /** Adds the cameras that share no frames with the seed, or whose first resection failed. */
  private CameraRig grow(CameraRig initial) {
    CameraRig rig = initial;
    while (rig.canTriangulate() && rig.size() < cameras.size()) {
      CameraRig grown =
          withoutOutliers(
              resectOthers(rig, frames, rig.triangulate(frames), cameras.size()), frames);
      if (grown.size() <= rig.size()) {
        break;
      }
      rig = grown;
    }
    return rig;
  }

  /**
   * Resects, against the given bodies, those of the first {@code count} cameras that the rig lacks.
   */
  private CameraRig resectOthers(
      CameraRig located, List<MultiViewFrame> sample, List<Vector3d[]> bodies, int count) {
    CameraRig rig = located;
    for (Camera camera : cameras.subList(0, Math.min(count, cameras.size()))) {
      Resection found =
          located.camera(camera.name()) == null ? Resection.of(camera, sample, bodies) : null;
      if (found != null) {
        rig = rig.with(found.camera());
      }
    }
    return rig;
  }

  /**
   * The best seed pair. 2D keypoints give no first body, so the second camera is started at several
   * angles around the performer.
   */
  private CameraRig bestPair(Camera first) {
    CameraRig best = CameraRig.EMPTY;
    double minLoss = Double.POSITIVE_INFINITY;
    List<Camera> others = cameras.stream().filter(camera -> !camera.equals(first)).toList();
    for (Camera second : others.subList(0, Math.min(MAX_SEEDS, others.size()))) {
      List<MultiViewFrame> shared = seenBy(List.of(first, second));
      Vector3d inFirst =
          LandmarkTree.meanCentroid(shared.stream().map(m -> singleViewBody(first, m)).toList());
      Vector3d inSecond =
          LandmarkTree.meanCentroid(shared.stream().map(m -> singleViewBody(second, m)).toList());
      for (int degrees : SEED_YAW_DEGREES) {
        Matrix3d rotation = Geometry.rotationMatrix(new Vector3d(0, Math.toRadians(degrees), 0));
        Vector3d position =
            rotation.transformTranspose(inSecond, new Vector3d()).negate().add(inFirst);
        CameraRig pair =
            new CameraRig(
                List.of(first, new Camera(second.name(), second.lens(), rotation, position)));
        BundleAdjustment adjustment = new BundleAdjustment(pair, shared, pair.names(), false);
        pair = adjustment.adjust(SEED_ITERATIONS);
        List<Vector3d[]> bodies = pair.triangulate(shared);
        // Cameras that face each other fit any depth, so other cameras must confirm the pair.
        double loss =
            adjustment.loss() / 10
                + resectOthers(pair, shared, bodies, MAX_SEEDS + 1).meanResidual(shared)
                + (isMirrored(bodies) ? MAX_RESIDUAL_METERS : 0);
        if (loss < minLoss) {
          minLoss = loss;
          best = pair;
        }
      }
    }
    return best;
  }

  /**
   * Whether the bodies are reversed in depth. Distant cameras fit the mirror image equally well,
   * but its face and knees point backwards.
   */
  private static boolean isMirrored(List<Vector3d[]> bodies) {
    Quantiles forwardOffsets = new Quantiles();
    for (Vector3d[] body : bodies) {
      Vector3d shoulders = LandmarkTree.midpoint(body, Landmark.LEFT_SHOULDER);
      Vector3d hips = LandmarkTree.midpoint(body, Landmark.LEFT_HIP);
      Vector3d forward = LandmarkTree.forward(body);
      double face = new Vector3d(body[Landmark.NOSE.ordinal()]).sub(shoulders).dot(forward);
      Vector3d straight = LandmarkTree.midpoint(body, Landmark.LEFT_ANKLE).add(hips).mul(0.5);
      double knees = LandmarkTree.midpoint(body, Landmark.LEFT_KNEE).sub(straight).dot(forward);
      forwardOffsets.add(Double.isNaN(face) ? knees : Double.isNaN(knees) ? face : face + knees);
    }
    return forwardOffsets.median() < 0;
  }

  /**
   * The joints in the space of a camera at the origin: at the detector's depths, or else all at the
   * apparent distance.
   */
  private static Vector3d[] singleViewBody(Camera camera, MultiViewFrame frame) {
    Vector3d[] body = Geometry.unknownPoints(Landmark.COUNT);
    for (CameraRays view : new CameraRig(List.of(camera)).views(frame, LandmarkTree.JOINTS)) {
      double distance = view.apparentDistance();
      for (int joint : LandmarkTree.JOINTS) {
        double relativeDepth =
            view.detectedOffset(Landmark.LEFT_HIP.ordinal(), joint, body[joint]).z;
        view.ray(joint)
            .mul(distance + (Double.isNaN(relativeDepth) ? 0 : relativeDepth), body[joint]);
      }
    }
    return body;
  }

  /** A sample of the frames in which all these cameras see a person. */
  private List<MultiViewFrame> seenBy(List<Camera> all) {
    CameraRig rig = new CameraRig(all);
    return FrameReservoir.evenlySpaced(
        frames.stream().filter(m -> rig.views(m, new int[0]).size() == all.size()).toList(),
        SEED_FRAMES);
  }

  /** Drops the cameras whose residual is large, either outright or compared with the others'. */
  private static CameraRig withoutOutliers(CameraRig rig, List<MultiViewFrame> sample) {
    Map<String, Double> residuals = rig.medianResiduals(sample);
    Quantiles all = new Quantiles();
    residuals.values().forEach(all::add);
    double limit =
        all.count() == 0
            ? 0
            : Math.min(
                MAX_RESIDUAL_METERS,
                Math.max(BumpDetector.MAX_DETECTOR_RESIDUAL_METERS, 3 * all.median()));
    return rig.without(
        rig.names().stream()
            .filter(name -> residuals.getOrDefault(name, Double.POSITIVE_INFINITY) > limit)
            .toList());
  }
}

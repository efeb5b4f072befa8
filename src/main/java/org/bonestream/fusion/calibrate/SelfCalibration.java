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
 * Finds the cameras from the performer's own joints. One camera's view gives a first body, the
 * others are placed by that body, and bundle adjustment does the rest. The world that results is in
 * the metres of a typical adult, and not yet level.
 */
public final class SelfCalibration {
  /** A guess at the focal length, in the picture's longer side: 58 degrees, as phones have. */
  private static final double USUAL_FOCAL = 0.9;

  /** A camera whose rays miss the joints by more than this, in metres, has not been found. */
  private static final double FOUND_METRES = 0.08;

  /** How many first cameras, or pairs of them, are tried. */
  private static final int SEEDS = 3;

  /** With flat keypoints, the second camera is tried at these angles round the performer. */
  private static final int[] DEGREES = {-135, -90, -45, 45, 90, 135};

  private static final int FEW_MOMENTS = 16;
  private static final int ROUGH_ROUNDS = 8;
  private static final int FINAL_ROUNDS = 10;

  private final List<MultiViewFrame> moments;
  private final boolean zooms;

  /** Not placed; those that saw the most come first. */
  private final List<Camera> cameras;

  private SelfCalibration(List<MultiViewFrame> moments, CameraRig lenses) {
    this.moments = moments;
    Map<String, Camera> byName = new TreeMap<>();
    Map<String, Double> seen = new TreeMap<>();
    for (MultiViewFrame moment : moments) {
      for (Observation frame : moment.frames()) {
        if (Observations.showsSomebody(frame)) {
          byName.put(frame.camera(), unplaced(frame, lenses));
          for (int joint : LandmarkTree.JOINTS) {
            seen.merge(frame.camera(), (double) frame.visibility()[joint], Double::sum);
          }
        }
      }
    }
    zooms = lenses.size() == 0;
    cameras = new ArrayList<>(byName.values());
    cameras.sort(Comparator.comparing(camera -> -seen.getOrDefault(camera.name(), 0.0)));
  }

  /**
   * The cameras that could be found, which may be none.
   *
   * @param lenses cameras whose lenses are known, or none
   */
  public static CameraRig of(List<MultiViewFrame> moments, CameraRig lenses) {
    return new SelfCalibration(moments, lenses).find();
  }

  private static Camera unplaced(Observation frame, CameraRig lenses) {
    Camera known = lenses.camera(frame.camera());
    double focal = USUAL_FOCAL * Math.max(frame.width(), frame.height());
    return Camera.unplaced(
        frame.camera(),
        known == null ? Lens.pinhole(frame.width(), frame.height(), focal) : known.lens());
  }

  private CameraRig find() {
    CameraRig best = CameraRig.EMPTY;
    for (int seed = 0; seed < Math.min(SEEDS, cameras.size()) && cameras.size() > 1; seed++) {
      CameraRig found = grow(start(seed));
      best = found.size() > best.size() ? found : best;
      if (2 * best.size() > cameras.size()) {
        break;
      }
    }
    if (!best.canTriangulate()) {
      return CameraRig.EMPTY;
    }
    best =
        fitting(
            new BundleAdjustment(best, moments, best.names(), zooms).adjust(FINAL_ROUNDS), moments);
    double scale = LandmarkTree.ADULT_HEIGHT / LandmarkTree.height(best.bodies(moments));
    return scale > 0 && Double.isFinite(scale) ? best.scaled(scale) : CameraRig.EMPTY;
  }

  /** Starts from the best pair, or from the detector's own depths, whichever fits better. */
  private CameraRig start(int seed) {
    Camera first = cameras.get(seed);
    List<MultiViewFrame> own = seenBy(List.of(first));
    CameraRig pair = bestPair(first);
    List<CameraRig> starts = new ArrayList<>();
    starts.add(withOthers(pair, own, pair.bodies(own), cameras.size()));
    if (own.stream()
        .map(moment -> moment.of(first.name()))
        .anyMatch(frame -> frame != null && frame.depth() == Observation.Depth.DETECTED)) {
      List<Vector3d[]> bodies = own.stream().map(moment -> bodyBefore(first, moment)).toList();
      starts.add(withOthers(new CameraRig(List.of(first)), own, bodies, cameras.size()));
    }
    CameraRig best = CameraRig.EMPTY;
    double least = Double.POSITIVE_INFINITY;
    for (CameraRig start : starts) {
      BundleAdjustment adjustment = new BundleAdjustment(start, own, start.names(), false);
      CameraRig adjusted = adjustment.adjust(ROUGH_ROUNDS);
      double loss = adjustment.loss() + (isMirrored(adjusted.bodies(own)) ? 1 : 0);
      if (loss < least) {
        least = loss;
        best = adjusted;
      }
    }
    return fitting(best, own);
  }

  /** Adds the cameras that share moments only with those found so far, or failed at first. */
  private CameraRig grow(CameraRig start) {
    CameraRig studio = start;
    while (studio.canTriangulate() && studio.size() < cameras.size()) {
      CameraRig grown =
          fitting(withOthers(studio, moments, studio.bodies(moments), cameras.size()), moments);
      if (grown.size() <= studio.size()) {
        break;
      }
      studio = grown;
    }
    return studio;
  }

  /** Places those of the first {@code count} cameras that are not yet placed, by given bodies. */
  private CameraRig withOthers(
      CameraRig placed, List<MultiViewFrame> when, List<Vector3d[]> bodies, int count) {
    CameraRig studio = placed;
    for (Camera camera : cameras.subList(0, Math.min(count, cameras.size()))) {
      Resection found =
          placed.camera(camera.name()) == null ? Resection.of(camera, when, bodies) : null;
      if (found != null) {
        studio = studio.with(found.camera());
      }
    }
    return studio;
  }

  /** Flat keypoints give no first body, so the second camera is tried all round the performer. */
  private CameraRig bestPair(Camera first) {
    CameraRig best = CameraRig.EMPTY;
    double least = Double.POSITIVE_INFINITY;
    List<Camera> others = cameras.stream().filter(camera -> !camera.equals(first)).toList();
    for (Camera second : others.subList(0, Math.min(SEEDS, others.size()))) {
      List<MultiViewFrame> shared = seenBy(List.of(first, second));
      Vector3d centre =
          LandmarkTree.meanCentroid(shared.stream().map(m -> bodyBefore(first, m)).toList());
      Vector3d ahead =
          LandmarkTree.meanCentroid(shared.stream().map(m -> bodyBefore(second, m)).toList());
      for (int degrees : DEGREES) {
        Matrix3d rotation = Geometry.rotation(new Vector3d(0, Math.toRadians(degrees), 0));
        Vector3d place = rotation.transformTranspose(ahead, new Vector3d()).negate().add(centre);
        CameraRig pair =
            new CameraRig(
                List.of(first, new Camera(second.name(), second.lens(), rotation, place)));
        BundleAdjustment adjustment = new BundleAdjustment(pair, shared, pair.names(), false);
        pair = adjustment.adjust(ROUGH_ROUNDS);
        List<Vector3d[]> bodies = pair.bodies(shared);
        // Cameras that face each other agree with any depth, so the others must bear the pair out.
        double loss =
            adjustment.loss() / 10
                + withOthers(pair, shared, bodies, SEEDS + 1).miss(shared)
                + (isMirrored(bodies) ? FOUND_METRES : 0);
        if (loss < least) {
          least = loss;
          best = pair;
        }
      }
    }
    return best;
  }

  /**
   * Distant cameras fit the body's mirror image as well, but its face and knees point backwards.
   */
  private static boolean isMirrored(List<Vector3d[]> bodies) {
    Quantiles leads = new Quantiles();
    for (Vector3d[] body : bodies) {
      Vector3d shoulders = LandmarkTree.middle(body, Landmark.LEFT_SHOULDER);
      Vector3d hips = LandmarkTree.middle(body, Landmark.LEFT_HIP);
      Vector3d forward = LandmarkTree.forward(body);
      double face = new Vector3d(body[Landmark.NOSE.ordinal()]).sub(shoulders).dot(forward);
      Vector3d straight = LandmarkTree.middle(body, Landmark.LEFT_ANKLE).add(hips).mul(0.5);
      double knees = LandmarkTree.middle(body, Landmark.LEFT_KNEE).sub(straight).dot(forward);
      leads.add(Double.isNaN(face) ? knees : Double.isNaN(knees) ? face : face + knees);
    }
    return leads.median() < 0;
  }

  /** The joints in front of an unplaced camera: at the detector's depths, or else all at one. */
  private static Vector3d[] bodyBefore(Camera camera, MultiViewFrame moment) {
    Vector3d[] body = Geometry.unknown(Landmark.COUNT);
    for (CameraRays view : new CameraRig(List.of(camera)).views(moment, LandmarkTree.JOINTS)) {
      double distance = view.distance();
      for (int joint : LandmarkTree.JOINTS) {
        double beyond = view.detected(Landmark.LEFT_HIP.ordinal(), joint, body[joint]).z;
        view.ray(joint).mul(distance + (Double.isNaN(beyond) ? 0 : beyond), body[joint]);
      }
    }
    return body;
  }

  private List<MultiViewFrame> seenBy(List<Camera> all) {
    CameraRig studio = new CameraRig(all);
    return FrameReservoir.spread(
        moments.stream().filter(m -> studio.views(m, new int[0]).size() == all.size()).toList(),
        FEW_MOMENTS);
  }

  private static CameraRig fitting(CameraRig studio, List<MultiViewFrame> when) {
    Map<String, Double> misses = studio.misses(when);
    Quantiles all = new Quantiles();
    misses.values().forEach(all::add);
    double limit =
        all.count() == 0
            ? 0
            : Math.min(FOUND_METRES, Math.max(BumpDetector.SOUND, 3 * all.median()));
    return studio.without(
        studio.names().stream()
            .filter(name -> misses.getOrDefault(name, Double.POSITIVE_INFINITY) > limit)
            .toList());
  }
}

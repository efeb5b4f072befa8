package org.bonestream.fusion.triangulate;

import static org.bonestream.fusion.camera.Geometry.isKnown;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.fusion.camera.FrameReservoir;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.joml.Vector3d;

/**
 * Fits the body to one frame after another, using only earlier frames. For each, it repairs swapped
 * sides, rejects outlier views, triangulates, and refines the result with {@link BodyFit}.
 */
public final class SequentialFit implements Stateful {
  private static final int ITERATIONS = 4;

  /** Bone lengths are measured this often, so that their median spans about ten seconds. */
  private static final long MEASURE_INTERVAL_US = 200_000;

  /** The performer's assumed distance from a lone camera that sees no whole segment. */
  private static final double DEFAULT_DISTANCE_METERS = 3;

  /** With this many other views, a relocated camera would mostly add the error of its new pose. */
  private static final int MIN_VIEWS_TO_DEMOTE = 3;

  private final BodyFit bodyFit = new BodyFit();
  private final BoneLengths lengths = new BoneLengths();

  /** The last two fitted bodies, oldest first; empty before the first. */
  private final List<WorldLandmarks> recent = new ArrayList<>();

  private final boolean learnsLengths;

  /** With {@code learnsLengths}, the bone lengths keep adapting to the frames that are fitted. */
  public SequentialFit(boolean learnsLengths) {
    this.learnsLengths = learnsLengths;
  }

  BoneLengths lengths() {
    return lengths;
  }

  /** Replaces the bone lengths by those of a sample of frames. */
  public void measureBones(CameraRig rig, List<MultiViewFrame> sample) {
    lengths.clear();
    for (MultiViewFrame frame : FrameReservoir.evenlySpaced(sample, BoneLengths.HISTORY_SIZE)) {
      lengths.measure(Triangulation.robust(rig.views(frame, LandmarkTree.ALL), LandmarkTree.ALL));
    }
    lengths.updateMedians();
  }

  /** Fits the next frame. Frames must come in time order, and the rig must be in metres. */
  public FrameFit fit(CameraRig rig, MultiViewFrame frame) {
    long timeUs = frame.timeUs();
    TemporalPrior prior =
        recent.isEmpty()
            ? TemporalPrior.NONE
            : TemporalPrior.extrapolated(recent.get(0), recent.get(1), timeUs);
    List<CameraRays> all = rig.views(frame, LandmarkTree.ALL);
    if (all.stream().filter(view -> !view.camera().relocated()).count() >= MIN_VIEWS_TO_DEMOTE) {
      all.stream().filter(view -> view.camera().relocated()).forEach(CameraRays::demote);
    }
    boolean hasPrior = isKnown(LandmarkTree.centroid(prior.points()));
    OutlierViews.repairSwaps(
        all, hasPrior ? prior.points() : Triangulation.robust(all, LandmarkTree.ALL));
    List<CameraRays> views =
        OutlierViews.inliers(all, Triangulation.robust(all, LandmarkTree.JOINTS), prior);
    Vector3d[] body = Triangulation.robust(views, LandmarkTree.ALL);
    if (views.isEmpty()) {
      return new FrameFit(frame, views, WorldLandmarks.unknown(timeUs));
    }
    WorldLandmarks last = recent.isEmpty() ? WorldLandmarks.unknown(timeUs) : recent.get(1);
    if (learnsLengths && timeUs / MEASURE_INTERVAL_US != last.timeUs() / MEASURE_INTERVAL_US) {
      lengths.measure(body);
      lengths.updateMedians();
    }
    initializeOnRays(body, views, prior);
    for (CameraRays view : views) {
      view.weighByFacing(hasPrior ? prior.points() : body);
    }
    WorldLandmarks fitted =
        new WorldLandmarks(timeUs, bodyFit.refine(body, views, lengths, prior, ITERATIONS));
    recent.clear();
    recent.add(
        timeUs - last.timeUs() > TemporalPrior.MAX_GAP_US
            ? WorldLandmarks.unknown(last.timeUs())
            : last);
    recent.add(fitted);
    return new FrameFit(frame, views, fitted);
  }

  /**
   * Puts each landmark that could not be triangulated on one of its rays, at the likeliest depth.
   */
  private static void initializeOnRays(
      Vector3d[] body, List<CameraRays> views, TemporalPrior prior) {
    Vector3d centroid = LandmarkTree.centroid(body);
    for (int i : LandmarkTree.ALL) {
      for (CameraRays view : views) {
        if (isKnown(body[i]) || !view.sees(i)) {
          continue;
        }
        Vector3d guess = new Vector3d(prior.points()[i]);
        int parent = LandmarkTree.parent(i);
        if (!isKnown(guess) && parent != LandmarkTree.NONE) {
          view.detectedOffset(parent, i, guess);
          guess = isKnown(guess) ? guess.add(body[parent]) : guess.set(body[parent]);
        }
        Vector3d cameraCenter = view.camera().center();
        double depth =
            new Vector3d(isKnown(guess) ? guess : centroid).sub(cameraCenter).dot(view.ray(i));
        if (!(depth > 0)) {
          depth = view.apparentDistance();
        }
        body[i].set(cameraCenter).fma(depth > 0 ? depth : DEFAULT_DISTANCE_METERS, view.ray(i));
      }
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    lengths.transfer(io);
    io.values(recent, WorldLandmarks.CODEC);
  }
}

package org.bonestream.fusion.triangulate;

import static org.bonestream.fusion.camera.Geometry.known;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.fusion.camera.FrameReservoir;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.joml.Vector3d;

/** Fits the body to one moment after another, looking only backwards. */
public final class SequentialFit implements Stateful {
  private static final int ROUNDS = 4;

  /** Bones are measured this often, so that their median spans some ten seconds. */
  private static final long MEASURE_EVERY_US = 200_000;

  /** Where a performer is taken to stand of whom one camera sees no whole bone, in metres. */
  private static final double USUAL_DISTANCE = 3;

  /** With this many sound views, a bumped camera would mostly add the error of its new place. */
  private static final int ENOUGH_VIEWS = 3;

  private final BodyFit fit = new BodyFit();
  private final BoneLengths lengths = new BoneLengths();
  private final List<WorldLandmarks> recent = new ArrayList<>();
  private final boolean learns;

  /** If it {@code learns}, the bones' lengths follow the moments that it tracks. */
  public SequentialFit(boolean learns) {
    this.learns = learns;
  }

  BoneLengths lengths() {
    return lengths;
  }

  /** Measures the bones afresh. */
  public void measure(CameraRig studio, List<MultiViewFrame> sample) {
    lengths.clear();
    for (MultiViewFrame moment : FrameReservoir.spread(sample, BoneLengths.REMEMBERED)) {
      lengths.measure(
          Triangulation.robust(studio.views(moment, LandmarkTree.ALL), LandmarkTree.ALL));
    }
    lengths.settle();
  }

  public FrameFit track(CameraRig studio, MultiViewFrame moment) {
    long timeUs = moment.timeUs();
    TemporalPrior guide =
        recent.isEmpty()
            ? TemporalPrior.NONE
            : TemporalPrior.ahead(recent.get(0), recent.get(1), timeUs);
    List<CameraRays> all = studio.views(moment, LandmarkTree.ALL);
    if (all.stream().filter(view -> !view.camera().moved()).count() >= ENOUGH_VIEWS) {
      all.stream().filter(view -> view.camera().moved()).forEach(CameraRays::demote);
    }
    boolean guided = known(LandmarkTree.centre(guide.points()));
    OutlierViews.repairSides(
        all, guided ? guide.points() : Triangulation.robust(all, LandmarkTree.ALL));
    List<CameraRays> views =
        OutlierViews.agreeing(all, Triangulation.robust(all, LandmarkTree.JOINTS), guide);
    Vector3d[] body = Triangulation.robust(views, LandmarkTree.ALL);
    if (views.isEmpty()) {
      return new FrameFit(moment, views, WorldLandmarks.nowhere(timeUs));
    }
    WorldLandmarks last = recent.isEmpty() ? WorldLandmarks.nowhere(timeUs) : recent.get(1);
    if (learns && timeUs / MEASURE_EVERY_US != last.timeUs() / MEASURE_EVERY_US) {
      lengths.measure(body);
      lengths.settle();
    }
    complete(body, views, guide);
    for (CameraRays view : views) {
      view.face(guided ? guide.points() : body);
    }
    WorldLandmarks placed =
        new WorldLandmarks(timeUs, fit.improve(body, views, lengths, guide, ROUNDS));
    recent.clear();
    recent.add(
        timeUs - last.timeUs() > TemporalPrior.REACH_US
            ? WorldLandmarks.nowhere(last.timeUs())
            : last);
    recent.add(placed);
    return new FrameFit(moment, views, placed);
  }

  /** Starts each landmark that could not be triangulated on a ray, at the likeliest depth. */
  private static void complete(Vector3d[] body, List<CameraRays> views, TemporalPrior guide) {
    Vector3d centre = LandmarkTree.centre(body);
    for (int i : LandmarkTree.ALL) {
      for (CameraRays view : views) {
        if (known(body[i]) || !view.sees(i)) {
          continue;
        }
        Vector3d near = new Vector3d(guide.points()[i]);
        int parent = LandmarkTree.parent(i);
        if (!known(near) && parent != LandmarkTree.NONE) {
          view.detected(parent, i, near);
          near = known(near) ? near.add(body[parent]) : near.set(body[parent]);
        }
        Vector3d from = view.camera().centre();
        double depth = new Vector3d(known(near) ? near : centre).sub(from).dot(view.ray(i));
        if (!(depth > 0)) {
          depth = view.distance();
        }
        body[i].set(from).fma(depth > 0 ? depth : USUAL_DISTANCE, view.ray(i));
      }
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    lengths.transfer(io);
    io.values(recent, WorldLandmarks.CODEC);
  }
}

package org.bonestream.fusion;

import static org.bonestream.fusion.Geometry.known;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;
import org.joml.Vector3d;

/** Fits the body to one moment after another, looking only backwards. */
final class Tracker implements Stateful {
  private static final int ROUNDS = 4;

  /** Bones are measured this often, so that their median spans some ten seconds. */
  private static final long MEASURE_EVERY_US = 200_000;

  /** Where a performer is taken to stand of whom one camera sees no whole bone, in metres. */
  private static final double USUAL_DISTANCE = 3;

  /** With this many sound views, a bumped camera would mostly add the error of its new place. */
  private static final int ENOUGH_VIEWS = 3;

  private final BodyFit fit = new BodyFit();
  private final BoneLengths lengths = new BoneLengths();
  private final List<Placed> recent = new ArrayList<>();
  private final boolean learns;

  /** If it {@code learns}, the bones' lengths follow the moments that it tracks. */
  Tracker(boolean learns) {
    this.learns = learns;
  }

  BoneLengths lengths() {
    return lengths;
  }

  /** Measures the bones afresh. */
  void measure(Studio studio, List<Moment> sample) {
    lengths.clear();
    for (Moment moment : Sample.spread(sample, BoneLengths.REMEMBERED)) {
      lengths.measure(Triangulation.robust(studio.views(moment, Anatomy.ALL), Anatomy.ALL));
    }
    lengths.settle();
  }

  Scene track(Studio studio, Moment moment) {
    long timeUs = moment.timeUs();
    Guide guide = recent.isEmpty() ? Guide.NONE : Guide.ahead(recent.get(0), recent.get(1), timeUs);
    List<View> all = studio.views(moment, Anatomy.ALL);
    if (all.stream().filter(view -> !view.camera.moved()).count() >= ENOUGH_VIEWS) {
      all.stream().filter(view -> view.camera.moved()).forEach(View::demote);
    }
    boolean guided = known(Anatomy.centre(guide.points()));
    Screening.repairSides(all, guided ? guide.points() : Triangulation.robust(all, Anatomy.ALL));
    List<View> views = Screening.agreeing(all, Triangulation.robust(all, Anatomy.JOINTS), guide);
    Vector3d[] body = Triangulation.robust(views, Anatomy.ALL);
    if (views.isEmpty()) {
      return new Scene(moment, views, Placed.nowhere(timeUs));
    }
    Placed last = recent.isEmpty() ? Placed.nowhere(timeUs) : recent.get(1);
    if (learns && timeUs / MEASURE_EVERY_US != last.timeUs() / MEASURE_EVERY_US) {
      lengths.measure(body);
      lengths.settle();
    }
    complete(body, views, guide);
    for (View view : views) {
      view.face(guided ? guide.points() : body);
    }
    Placed placed = new Placed(timeUs, fit.improve(body, views, lengths, guide, ROUNDS));
    recent.clear();
    recent.add(timeUs - last.timeUs() > Guide.REACH_US ? Placed.nowhere(last.timeUs()) : last);
    recent.add(placed);
    return new Scene(moment, views, placed);
  }

  /** Starts each landmark that could not be triangulated on a ray, at the likeliest depth. */
  private static void complete(Vector3d[] body, List<View> views, Guide guide) {
    Vector3d centre = Anatomy.centre(body);
    for (int i : Anatomy.ALL) {
      for (View view : views) {
        if (known(body[i]) || !view.sees(i)) {
          continue;
        }
        Vector3d near = new Vector3d(guide.points()[i]);
        int parent = Anatomy.parent(i);
        if (!known(near) && parent != Anatomy.NONE) {
          view.detected(parent, i, near);
          near = known(near) ? near.add(body[parent]) : near.set(body[parent]);
        }
        Vector3d from = view.camera.centre();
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
    io.values(recent, Placed.CODEC);
  }
}

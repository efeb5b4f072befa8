package org.bonestream.input;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Picture;
import org.bonestream.common.BadInputException;
import org.bonestream.message.Reject;
import org.jspecify.annotations.Nullable;

/** The frames of one view of a {@link Dump}, in time order, with each person under their name. */
final class Footage implements Feed {
  private static final double MOST_FALSE_SHARE = 0.2;

  private record Ranked(Cast.Part part, Frame.Data data) {}

  private final Lists lists;
  private final String performer;
  private final String camera;
  private final boolean measured;
  private final Cast cast;
  private final Tracker tracker;
  private final Iterator<Timeline.Moment> moments;
  private final Deque<Frame> ready = new ArrayDeque<>();

  /** Those who have appeared in this take and will again, by their suffix. */
  private final Map<String, Cast.Part> onStage = new TreeMap<>();

  private String take = "";

  /** {@code detected} is whether a detector listed all that it took for people, false ones too. */
  Footage(Timeline timeline, Lists lists, boolean detected, Dump.View view, RecordingSink sink) {
    this.lists = lists;
    performer = view.performer();
    camera = view.camera();
    DoubleStream.Builder times = DoubleStream.builder();
    boolean several = false;
    boolean named = true;
    for (Iterator<Timeline.Moment> all = timeline.moments(); all.hasNext(); ) {
      Timeline.Moment moment = all.next();
      times.add((double) moment.timestampUs());
      several |= moment.shot().people.size() > 1;
      named &= moment.shot().people.stream().noneMatch(person -> person.track().isEmpty());
    }
    double stepUs = Clock.usualStep(times.build().toArray());
    double stepS = stepUs > 0 ? stepUs / 1e6 : 1;
    Tracker.Rule rule = Tracker.Rule.LIST;
    if (several && named) {
      rule = Tracker.Rule.NAME;
    } else if ((several || detected) && lists.showPlaces()) {
      rule = Tracker.Rule.NEARNESS;
    }
    measured = several || rule != Tracker.Rule.LIST;
    Cast chosen = audition(timeline, rule, stepS, sink::reject);
    // Someone alone who cannot be followed is in a video with cuts, or with far too few frames.
    if (!several && chosen.droppedShare() > MOST_FALSE_SHARE) {
      rule = Tracker.Rule.LIST;
      chosen = audition(timeline, rule, stepS, reject -> {});
    }
    cast = chosen;
    cast.describe(sink);
    Picture picture = cast.sharedPicture();
    if (picture != null && camera.isEmpty() && lists.assume(picture)) {
      sink.note(
          "picture assumed to be " + picture + ", which holds everybody (--image-size overrides)");
    }
    tracker = new Tracker(rule, track -> {});
    moments = timeline.moments();
  }

  /** Who is real shows only at the end, so all frames are tracked once before they are sent. */
  private Cast audition(
      Timeline timeline, Tracker.Rule rule, double stepS, Consumer<Reject> rejects) {
    Cast found = new Cast(stepS);
    Tracker trial = new Tracker(rule, found::add);
    for (Iterator<Timeline.Moment> all = timeline.moments(); all.hasNext(); ) {
      Timeline.Moment moment = all.next();
      trial.follow(detections(moment.shot(), rejects), moment.take(), moment.timestampUs());
    }
    trial.finish();
    found.choose();
    return found;
  }

  @Override
  public @Nullable Frame next() {
    while (ready.isEmpty() && moments.hasNext()) {
      stage(moments.next());
    }
    return ready.poll();
  }

  private void stage(Timeline.Moment moment) {
    long now = moment.timestampUs();
    if (!moment.take().equals(take)) {
      take = moment.take();
      onStage.clear();
    }
    Map<String, Ranked> shown = new TreeMap<>();
    onStage.values().removeIf(part -> part.lastUs() < now);
    onStage.forEach(
        (name, part) -> shown.put(name, new Ranked(part, Frame.Landmarks.nobody(lists.layout()))));
    List<Detection> seen = detections(moment.shot(), reject -> {});
    Track[] tracks = tracker.follow(seen, take, now);
    for (int i = 0; i < tracks.length; i++) {
      Cast.Part part = cast.part(tracks[i]);
      if (part != null) {
        onStage.put(part.suffix(), part);
        shown.put(part.suffix(), new Ranked(part, seen.get(i).landmarks));
      }
    }
    List<Ranked> ranked = new ArrayList<>(shown.values());
    ranked.sort(Comparator.comparingInt(one -> one.part().rank()));
    for (Ranked one : ranked) {
      String suffix = one.part().suffix();
      String name = suffix.isEmpty() ? performer : performer + "/" + suffix;
      ready.add(new Frame(name, camera, take, now, one.data()));
    }
  }

  private List<Detection> detections(Shot shot, Consumer<Reject> rejects) {
    List<Detection> seen = new ArrayList<>();
    for (Shot.Person person : shot.people) {
      try {
        Frame.Landmarks landmarks = lists.landmarks(person);
        if (landmarks != null) {
          seen.add(measured ? new Detection(landmarks, person.track()) : new Detection(landmarks));
        }
      } catch (BadInputException e) {
        rejects.accept(Reject.of(shot.place, "" + e.getMessage(), new byte[0]));
      }
    }
    return seen;
  }
}

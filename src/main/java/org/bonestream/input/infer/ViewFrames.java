package org.bonestream.input.infer;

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
import org.bonestream.capture.ImageSize;
import org.bonestream.common.BadInputException;
import org.bonestream.input.RecordingSink;
import org.bonestream.input.raw.FrameSource;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.message.Reject;
import org.jspecify.annotations.Nullable;

/**
 * The frames of one view of a {@link RawRecording}, in time order, with each person under their
 * name.
 */
public final class ViewFrames implements FrameSource {
  private static final double MOST_FALSE_SHARE = 0.2;

  private record Ranked(TrackSelection.SelectedTrack part, Frame.Data data) {}

  private final LandmarkLists lists;
  private final String performer;
  private final String camera;
  private final boolean measured;
  private final TrackSelection cast;
  private final PersonTracker tracker;
  private final Iterator<FrameOrder.OrderedFrame> moments;
  private final Deque<Frame> ready = new ArrayDeque<>();

  /** Those who have appeared in this take and will again, by their suffix. */
  private final Map<String, TrackSelection.SelectedTrack> onStage = new TreeMap<>();

  private String take = "";

  /** {@code detected} is whether a detector listed all that it took for people, false ones too. */
  public ViewFrames(
      FrameOrder timeline,
      LandmarkLists lists,
      boolean detected,
      RawRecording.CameraView view,
      RecordingSink sink) {
    this.lists = lists;
    performer = view.performer();
    camera = view.camera();
    DoubleStream.Builder times = DoubleStream.builder();
    boolean several = false;
    boolean named = true;
    for (Iterator<FrameOrder.OrderedFrame> all = timeline.moments(); all.hasNext(); ) {
      FrameOrder.OrderedFrame moment = all.next();
      times.add((double) moment.timestampUs());
      several |= moment.shot().people.size() > 1;
      named &= moment.shot().people.stream().noneMatch(person -> person.track().isEmpty());
    }
    double stepUs = TimestampInference.usualStep(times.build().toArray());
    double stepS = stepUs > 0 ? stepUs / 1e6 : 1;
    PersonTracker.Rule rule = PersonTracker.Rule.LIST;
    if (several && named) {
      rule = PersonTracker.Rule.NAME;
    } else if ((several || detected) && lists.showPlaces()) {
      rule = PersonTracker.Rule.NEARNESS;
    }
    measured = several || rule != PersonTracker.Rule.LIST;
    TrackSelection chosen = audition(timeline, rule, stepS, sink::reject);
    // Someone alone who cannot be followed is in a video with cuts, or with far too few frames.
    if (!several && chosen.droppedShare() > MOST_FALSE_SHARE) {
      rule = PersonTracker.Rule.LIST;
      chosen = audition(timeline, rule, stepS, reject -> {});
    }
    cast = chosen;
    cast.describe(sink);
    ImageSize picture = cast.sharedPicture();
    if (picture != null && camera.isEmpty() && lists.assume(picture)) {
      sink.note(
          "picture assumed to be " + picture + ", which holds everybody (--image-size overrides)");
    }
    tracker = new PersonTracker(rule, track -> {});
    moments = timeline.moments();
  }

  /** Who is real shows only at the end, so all frames are tracked once before they are sent. */
  private TrackSelection audition(
      FrameOrder timeline, PersonTracker.Rule rule, double stepS, Consumer<Reject> rejects) {
    TrackSelection found = new TrackSelection(stepS);
    PersonTracker trial = new PersonTracker(rule, found::add);
    for (Iterator<FrameOrder.OrderedFrame> all = timeline.moments(); all.hasNext(); ) {
      FrameOrder.OrderedFrame moment = all.next();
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

  private void stage(FrameOrder.OrderedFrame moment) {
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
    PersonTrack[] tracks = tracker.follow(seen, take, now);
    for (int i = 0; i < tracks.length; i++) {
      TrackSelection.SelectedTrack part = cast.part(tracks[i]);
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

  private List<Detection> detections(RawFrame shot, Consumer<Reject> rejects) {
    List<Detection> seen = new ArrayList<>();
    for (RawFrame.RawPerson person : shot.people) {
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

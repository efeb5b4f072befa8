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
import org.bonestream.input.raw.TimeSteps;
import org.bonestream.message.Reject;
import org.jspecify.annotations.Nullable;

/**
 * The frames of one camera view of a {@link RawRecording}, in time order, with each tracked person
 * as a performer of their own.
 */
public final class ViewFrames implements FrameSource {

  /** If tracking drops more than this fraction of a lone person's detections, it is abandoned. */
  private static final double MAX_DROPPED_FRACTION = 0.2;

  private record RankedPerson(TrackSelection.SelectedTrack track, Frame.Data data) {}

  private final LandmarkLists lists;
  private final String performer;
  private final String camera;
  private final boolean needsMeasures;
  private final TrackSelection selection;
  private final PersonTracker tracker;
  private final Iterator<FrameOrder.OrderedFrame> orderedFrames;
  private final Deque<Frame> ready = new ArrayDeque<>();

  /** The people who have appeared in this take and whose tracks have not ended, by their suffix. */
  private final Map<String, TrackSelection.SelectedTrack> active = new TreeMap<>();

  private String take = "";

  /**
   * {@code listsDetections} says that a detector listed everything that it took for a person, false
   * detections included.
   */
  public ViewFrames(
      FrameOrder order,
      LandmarkLists lists,
      boolean listsDetections,
      RawRecording.CameraView view,
      RecordingSink sink) {
    this.lists = lists;
    performer = view.performer();
    camera = view.camera();
    DoubleStream.Builder times = DoubleStream.builder();
    boolean several = false;
    boolean hasTrackIds = true;
    for (Iterator<FrameOrder.OrderedFrame> all = order.frames(); all.hasNext(); ) {
      FrameOrder.OrderedFrame frame = all.next();
      times.add((double) frame.timestampUs());
      several |= frame.raw().people().size() > 1;
      hasTrackIds &= frame.raw().people().stream().noneMatch(person -> person.track().isEmpty());
    }
    double intervalUs = TimeSteps.medianStep(times.build().toArray());
    double intervalS = intervalUs > 0 ? intervalUs / 1e6 : 1;
    PersonTracker.Association association = PersonTracker.Association.LIST_INDEX;
    if (several && hasTrackIds) {
      association = PersonTracker.Association.TRACK_ID;
    } else if ((several || listsDetections) && lists.hasPosition()) {
      association = PersonTracker.Association.DISTANCE;
    }
    needsMeasures = several || association != PersonTracker.Association.LIST_INDEX;
    TrackSelection chosen = selectTracks(order, association, intervalS, sink::reject);
    // A lone person who cannot be tracked is in a video with cuts or with a very low frame rate, so
    // every detection is kept.
    if (!several && chosen.droppedFraction() > MAX_DROPPED_FRACTION) {
      association = PersonTracker.Association.LIST_INDEX;
      chosen = selectTracks(order, association, intervalS, reject -> {});
    }
    selection = chosen;
    selection.describe(sink);
    ImageSize imageSize = selection.sharedImageSize();
    if (imageSize != null && camera.isEmpty() && lists.assumeImageSize(imageSize)) {
      sink.note(
          "picture assumed to be "
              + imageSize
              + ", which holds everybody (--image-size overrides)");
    }
    tracker = new PersonTracker(association, track -> {});
    orderedFrames = order.frames();
  }

  /**
   * Tracks all frames once before any is emitted, because only a finished track shows whether it is
   * a person.
   */
  private TrackSelection selectTracks(
      FrameOrder order,
      PersonTracker.Association association,
      double intervalS,
      Consumer<Reject> rejects) {
    TrackSelection found = new TrackSelection(intervalS);
    PersonTracker firstPass = new PersonTracker(association, found::add);
    for (Iterator<FrameOrder.OrderedFrame> all = order.frames(); all.hasNext(); ) {
      FrameOrder.OrderedFrame frame = all.next();
      firstPass.update(detections(frame.raw(), rejects), frame.take(), frame.timestampUs());
    }
    firstPass.finish();
    found.select();
    return found;
  }

  @Override
  public @Nullable Frame next() {
    while (ready.isEmpty() && orderedFrames.hasNext()) {
      enqueue(orderedFrames.next());
    }
    return ready.poll();
  }

  private void enqueue(FrameOrder.OrderedFrame frame) {
    long now = frame.timestampUs();
    if (!frame.take().equals(take)) {
      take = frame.take();
      active.clear();
    }
    Map<String, RankedPerson> bySuffix = new TreeMap<>();
    active.values().removeIf(selected -> selected.lastUs() < now);
    active.forEach(
        (name, selected) ->
            bySuffix.put(name, new RankedPerson(selected, Frame.Landmarks.nobody(lists.layout()))));
    List<Detection> detections = detections(frame.raw(), reject -> {});
    PersonTrack[] tracks = tracker.update(detections, take, now);
    for (int i = 0; i < tracks.length; i++) {
      TrackSelection.SelectedTrack selected = selection.selected(tracks[i]);
      if (selected != null) {
        active.put(selected.suffix(), selected);
        bySuffix.put(selected.suffix(), new RankedPerson(selected, detections.get(i).landmarks));
      }
    }
    List<RankedPerson> ranked = new ArrayList<>(bySuffix.values());
    ranked.sort(Comparator.comparingInt(person -> person.track().rank()));
    for (RankedPerson person : ranked) {
      String suffix = person.track().suffix();
      String name = suffix.isEmpty() ? performer : performer + "/" + suffix;
      ready.add(new Frame(name, camera, take, now, person.data()));
    }
  }

  private List<Detection> detections(RawFrame raw, Consumer<Reject> rejects) {
    List<Detection> detections = new ArrayList<>();
    for (RawFrame.RawPerson person : raw.people()) {
      try {
        Frame.Landmarks landmarks = lists.landmarks(person);
        if (landmarks != null) {
          detections.add(
              needsMeasures
                  ? new Detection(landmarks, lists.trackedPoints(landmarks), person.track())
                  : new Detection(landmarks));
        }
      } catch (BadInputException e) {
        rejects.accept(Reject.of(raw.location(), "" + e.getMessage(), new byte[0]));
      }
    }
    return detections;
  }
}

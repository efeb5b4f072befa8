package org.bonestream.fusion.people;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.StreamSupport;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Observation;
import org.bonestream.capture.normalize.OfflineNormalizer;
import org.bonestream.common.state.Spool;
import org.bonestream.fusion.FusionSettings;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.Observations;
import org.bonestream.fusion.people.TrackRanking.CameraTrack;
import org.jspecify.annotations.Nullable;

/**
 * Matches the anonymous tracks of several cameras to people, and names the performers among them.
 * {@link SeedTracks} first gives the clock offsets and the rig, with which {@link CrossViewTracker}
 * then follows everybody.
 */
public final class PeopleMatcher {
  /** The length of the time windows in which tracks are matched. */
  private static final long WINDOW_US = 400_000;

  /**
   * A further person is a performer if most cameras see them for over this fraction of the time for
   * which they see the first.
   */
  private static final double MIN_PERFORMER_FRACTION = 0.25;

  /** An input frame with its normalised observation. */
  private record TrackFrame(Frame frame, Observation observation) {
    CameraTrack track() {
      return new CameraTrack(frame.camera(), frame.performer());
    }
  }

  private final Iterable<Frame> frames;
  private final Iterable<Observation> observations;

  private PeopleMatcher(Iterable<Frame> frames, Iterable<Observation> observations) {
    this.frames = frames;
    this.observations = observations;
  }

  /**
   * Renames frames whose performer is a track of one camera. The person whom the cameras see most
   * becomes {@code performer}, and others whom most cameras see {@code performer-2} and so on.
   * Bystanders are dropped. Each camera's frames of one person stay in time order.
   *
   * @param inTimeOrder all cameras' frames; read more than once
   */
  public static void match(
      Iterable<Frame> inTimeOrder,
      String performer,
      CaptureSettings capture,
      FusionSettings settings,
      @Nullable Calibration calibration,
      Consumer<Frame> out,
      Consumer<String> notes) {
    Iterable<Frame> landmarks =
        () ->
            StreamSupport.stream(inTimeOrder.spliterator(), false)
                .filter(frame -> frame.data() instanceof Frame.Landmarks)
                .iterator();
    // Units and axes belong to the camera, so all its tracks are normalised together.
    Iterable<Frame> asOnePerformer =
        () ->
            StreamSupport.stream(landmarks.spliterator(), false)
                .map(frame -> frame.withPerformer(performer))
                .iterator();
    try (Spool<Observation> normalized = new Spool<>(Observation.CODEC)) {
      OfflineNormalizer.convert(asOnePerformer, capture, normalized::add, new Findings());
      new PeopleMatcher(landmarks, normalized).run(performer, settings, calibration, out, notes);
    }
  }

  private void run(
      String performer,
      FusionSettings settings,
      @Nullable Calibration calibration,
      Consumer<Frame> out,
      Consumer<String> notes) {
    TrackRanking ranking = new TrackRanking();
    detections().forEach(detection -> ranking.add(detection.track(), detection.observation()));
    SeedTracks seeds = SeedTracks.find(ranking, this::observationsOf, settings, calibration);
    Map<Integer, String> names =
        namePerformers(trackPeople(seeds, (detection, person) -> {}), performer);
    if (names.isEmpty()) {
      notes.accept(
          "nobody could be matched across the cameras, so each one's most prominent person was taken");
      for (TrackFrame detection : detections()) {
        if (seeds.tracks().contains(detection.track())) {
          out.accept(detection.frame().withPerformer(performer));
        }
      }
      return;
    }
    emit(seeds, names, out, notes);
  }

  /** The performers' names by their ids. Bystanders have no entry. */
  private static Map<Integer, String> namePerformers(
      List<CrossViewTracker.TrackedPerson> people, String performer) {
    List<CrossViewTracker.TrackedPerson> ranked = new ArrayList<>(people);
    ranked.sort(Comparator.comparing(person -> -person.viewCount));
    Map<Integer, String> names = new TreeMap<>();
    for (CrossViewTracker.TrackedPerson person : ranked) {
      if (names.isEmpty()) {
        names.put(person.id, performer);
      } else if (person.majorityWindows > MIN_PERFORMER_FRACTION * ranked.get(0).majorityWindows) {
        names.put(person.id, performer + "-" + (names.size() + 1));
      }
    }
    return names;
  }

  private void emit(
      SeedTracks seeds, Map<Integer, String> names, Consumer<Frame> out, Consumer<String> notes) {
    Map<CameraTrack, Long> lastUs = new TreeMap<>();
    Map<String, Integer> dropped = new TreeMap<>();
    trackPeople(
        seeds,
        (detection, person) -> {
          Frame frame = detection.frame();
          String name = names.get(person);
          if (name != null) {
            Long before = lastUs.put(new CameraTrack(frame.camera(), name), frame.timestampUs());
            if (before == null || before < frame.timestampUs()) {
              out.accept(frame.withPerformer(name));
            }
          } else if (Observations.showsPerson(detection.observation())) {
            dropped.merge(frame.camera(), 1, Integer::sum);
          }
        });
    notes.accept(
        "matched "
            + (names.size() == 1 ? "one performer" : names.size() + " performers")
            + " across the cameras"
            + (dropped.isEmpty() ? "" : "; detections of others that were left out: " + dropped));
  }

  /**
   * Emits each detection with its person's id, or -1. It is deterministic, so a second run gives
   * the same ids as the first.
   */
  private List<CrossViewTracker.TrackedPerson> trackPeople(
      SeedTracks seeds, BiConsumer<TrackFrame, Integer> out) {
    CrossViewTracker tracker = new CrossViewTracker(seeds.rig());
    TrackSplitter splitter = new TrackSplitter();
    TimeWindows<TrackFrame> windows =
        new TimeWindows<>(
            WINDOW_US,
            2 * seeds.timeline().maxOffsetUs(),
            window -> {
              List<CameraTrack> keys = new ArrayList<>();
              Map<CameraTrack, List<Observation>> tracks = new TreeMap<>();
              for (TrackFrame each : window) {
                CameraTrack segment = splitter.segmentOf(each.track(), each.observation());
                keys.add(segment);
                tracks
                    .computeIfAbsent(segment, track -> new ArrayList<>())
                    .add(
                        each.observation()
                            .retimed(seeds.timeline().commonTimeUs(each.observation())));
              }
              Map<CameraTrack, CrossViewTracker.TrackedPerson> owners = tracker.next(tracks);
              for (int i = 0; i < window.size(); i++) {
                CrossViewTracker.TrackedPerson owner = owners.get(keys.get(i));
                out.accept(window.get(i), owner == null ? -1 : owner.id);
              }
            });
    detections()
        .forEach(each -> windows.add(each, seeds.timeline().commonTimeUs(each.observation())));
    windows.flush();
    return tracker.people();
  }

  private Iterable<Observation> observationsOf(List<CameraTrack> tracks) {
    return () ->
        StreamSupport.stream(detections().spliterator(), false)
            .filter(detection -> tracks.contains(detection.track()))
            .map(TrackFrame::observation)
            .iterator();
  }

  private Iterable<TrackFrame> detections() {
    return () -> {
      Iterator<Observation> normalized = observations.iterator();
      return StreamSupport.stream(frames.spliterator(), false)
          .map(frame -> new TrackFrame(frame, normalized.next()))
          .iterator();
    };
  }
}

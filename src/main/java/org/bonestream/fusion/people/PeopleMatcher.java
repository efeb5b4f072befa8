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
import org.bonestream.fusion.people.TrackRanking.RankedTrack;
import org.jspecify.annotations.Nullable;

/** Tells which of each camera's anonymous tracks are the same person. */
public final class PeopleMatcher {
  private static final long SPAN_US = 400_000;

  /**
   * A further person is a performer if most cameras see them for this share of the first's time.
   */
  private static final double PERFORMING = 0.25;

  private record TrackFrame(Frame frame, Observation seen) {
    RankedTrack track() {
      return new RankedTrack(frame.camera(), frame.performer());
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
    // Conventions belong to the camera, so its tracks are surveyed together.
    Iterable<Frame> asOne =
        () ->
            StreamSupport.stream(landmarks.spliterator(), false)
                .map(frame -> frame.withPerformer(performer))
                .iterator();
    try (Spool<Observation> seen = new Spool<>(Observation.CODEC)) {
      OfflineNormalizer.convert(asOne, capture, seen::add, new Findings());
      new PeopleMatcher(landmarks, seen).run(performer, settings, calibration, out, notes);
    }
  }

  private void run(
      String performer,
      FusionSettings settings,
      @Nullable Calibration calibration,
      Consumer<Frame> out,
      Consumer<String> notes) {
    TrackRanking census = new TrackRanking();
    detections().forEach(detection -> census.add(detection.track(), detection.seen()));
    SeedTracks leads = SeedTracks.find(census, this::framesOf, settings, calibration);
    Map<Integer, String> names = cast(follow(leads, (detection, person) -> {}), performer);
    if (names.isEmpty()) {
      notes.accept(
          "nobody could be matched across the cameras, so each one's most prominent person was taken");
      for (TrackFrame detection : detections()) {
        if (leads.tracks().contains(detection.track())) {
          out.accept(detection.frame().withPerformer(performer));
        }
      }
      return;
    }
    emit(leads, names, out, notes);
  }

  /** The performers' names by their numbers. */
  private static Map<Integer, String> cast(
      List<CrossViewTracker.TrackedPerson> people, String performer) {
    List<CrossViewTracker.TrackedPerson> ranked = new ArrayList<>(people);
    ranked.sort(Comparator.comparing(person -> -person.sightings));
    Map<Integer, String> names = new TreeMap<>();
    for (CrossViewTracker.TrackedPerson person : ranked) {
      if (names.isEmpty()) {
        names.put(person.number, performer);
      } else if (person.surroundedSpans > PERFORMING * ranked.get(0).surroundedSpans) {
        names.put(person.number, performer + "-" + (names.size() + 1));
      }
    }
    return names;
  }

  private void emit(
      SeedTracks leads, Map<Integer, String> names, Consumer<Frame> out, Consumer<String> notes) {
    Map<RankedTrack, Long> lastUs = new TreeMap<>();
    Map<String, Integer> dropped = new TreeMap<>();
    follow(
        leads,
        (detection, person) -> {
          Frame frame = detection.frame();
          String name = names.get(person);
          if (name != null) {
            Long before = lastUs.put(new RankedTrack(frame.camera(), name), frame.timestampUs());
            if (before == null || before < frame.timestampUs()) {
              out.accept(frame.withPerformer(name));
            }
          } else if (Observations.showsSomebody(detection.seen())) {
            dropped.merge(frame.camera(), 1, Integer::sum);
          }
        });
    notes.accept(
        "matched "
            + (names.size() == 1 ? "one performer" : names.size() + " performers")
            + " across the cameras"
            + (dropped.isEmpty() ? "" : "; detections of others that were left out: " + dropped));
  }

  /** Gives each detection with the number of its person, or -1. The same every time it is run. */
  private List<CrossViewTracker.TrackedPerson> follow(
      SeedTracks leads, BiConsumer<TrackFrame, Integer> out) {
    CrossViewTracker crowd = new CrossViewTracker(leads.studio());
    TrackSplitter pieces = new TrackSplitter();
    TimeWindows<TrackFrame> spans =
        new TimeWindows<>(
            SPAN_US,
            2 * leads.timeline().largestOffsetUs(),
            span -> {
              List<RankedTrack> keys = new ArrayList<>();
              Map<RankedTrack, List<Observation>> tracks = new TreeMap<>();
              for (TrackFrame each : span) {
                RankedTrack piece = pieces.of(each.track(), each.seen());
                keys.add(piece);
                tracks
                    .computeIfAbsent(piece, track -> new ArrayList<>())
                    .add(Observations.retimed(each.seen(), leads.timeline().timeUs(each.seen())));
              }
              Map<RankedTrack, CrossViewTracker.TrackedPerson> owners = crowd.next(tracks);
              for (int i = 0; i < span.size(); i++) {
                CrossViewTracker.TrackedPerson owner = owners.get(keys.get(i));
                out.accept(span.get(i), owner == null ? -1 : owner.number);
              }
            });
    detections().forEach(each -> spans.add(each, leads.timeline().timeUs(each.seen())));
    spans.flush();
    return crowd.people();
  }

  private Iterable<Observation> framesOf(List<RankedTrack> tracks) {
    return () ->
        StreamSupport.stream(detections().spliterator(), false)
            .filter(detection -> tracks.contains(detection.track()))
            .map(TrackFrame::seen)
            .iterator();
  }

  private Iterable<TrackFrame> detections() {
    return () -> {
      Iterator<Observation> seen = observations.iterator();
      return StreamSupport.stream(frames.spliterator(), false)
          .map(frame -> new TrackFrame(frame, seen.next()))
          .iterator();
    };
  }
}

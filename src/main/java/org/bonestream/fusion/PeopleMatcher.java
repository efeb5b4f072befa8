package org.bonestream.fusion;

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
import org.bonestream.capture.TakeNormaliser;
import org.bonestream.common.Spool;
import org.bonestream.fusion.Census.Track;
import org.jspecify.annotations.Nullable;

/** Tells which of each camera's anonymous tracks are the same person. */
public final class PeopleMatcher {
  private static final long SPAN_US = 400_000;

  /**
   * A further person is a performer if most cameras see them for this share of the first's time.
   */
  private static final double PERFORMING = 0.25;

  private record Detection(Frame frame, Observation seen) {
    Track track() {
      return new Track(frame.camera(), frame.performer());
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
                .map(frame -> renamed(frame, performer))
                .iterator();
    try (Spool<Observation> seen = new Spool<>(Observation.CODEC)) {
      TakeNormaliser.convert(asOne, capture, seen::add, new Findings());
      new PeopleMatcher(landmarks, seen).run(performer, settings, calibration, out, notes);
    }
  }

  private void run(
      String performer,
      FusionSettings settings,
      @Nullable Calibration calibration,
      Consumer<Frame> out,
      Consumer<String> notes) {
    Census census = new Census();
    detections().forEach(detection -> census.add(detection.track(), detection.seen()));
    Leads leads = Leads.find(census, this::framesOf, settings, calibration);
    Map<Integer, String> names = cast(follow(leads, (detection, person) -> {}), performer);
    if (names.isEmpty()) {
      notes.accept(
          "nobody could be matched across the cameras, so each one's most prominent person was taken");
      for (Detection detection : detections()) {
        if (leads.tracks().contains(detection.track())) {
          out.accept(renamed(detection.frame(), performer));
        }
      }
      return;
    }
    emit(leads, names, out, notes);
  }

  /** The performers' names by their numbers. */
  private static Map<Integer, String> cast(List<Crowd.Person> people, String performer) {
    List<Crowd.Person> ranked = new ArrayList<>(people);
    ranked.sort(Comparator.comparing(person -> -person.sightings));
    Map<Integer, String> names = new TreeMap<>();
    for (Crowd.Person person : ranked) {
      if (names.isEmpty()) {
        names.put(person.number, performer);
      } else if (person.surroundedSpans > PERFORMING * ranked.get(0).surroundedSpans) {
        names.put(person.number, performer + "-" + (names.size() + 1));
      }
    }
    return names;
  }

  private void emit(
      Leads leads, Map<Integer, String> names, Consumer<Frame> out, Consumer<String> notes) {
    Map<Track, Long> lastUs = new TreeMap<>();
    Map<String, Integer> dropped = new TreeMap<>();
    follow(
        leads,
        (detection, person) -> {
          Frame frame = detection.frame();
          String name = names.get(person);
          if (name != null) {
            Long before = lastUs.put(new Track(frame.camera(), name), frame.timestampUs());
            if (before == null || before < frame.timestampUs()) {
              out.accept(renamed(frame, name));
            }
          } else if (Moment.showsSomebody(detection.seen())) {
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
  private List<Crowd.Person> follow(Leads leads, BiConsumer<Detection, Integer> out) {
    Crowd crowd = new Crowd(leads.studio());
    Pieces pieces = new Pieces();
    Spans<Detection> spans =
        new Spans<>(
            SPAN_US,
            2 * leads.timeline().largestOffsetUs(),
            span -> {
              List<Track> keys = new ArrayList<>();
              Map<Track, List<Observation>> tracks = new TreeMap<>();
              for (Detection each : span) {
                Track piece = pieces.of(each.track(), each.seen());
                keys.add(piece);
                tracks
                    .computeIfAbsent(piece, track -> new ArrayList<>())
                    .add(Blend.retimed(each.seen(), leads.timeline().timeUs(each.seen())));
              }
              Map<Track, Crowd.Person> owners = crowd.next(tracks);
              for (int i = 0; i < span.size(); i++) {
                Crowd.Person owner = owners.get(keys.get(i));
                out.accept(span.get(i), owner == null ? -1 : owner.number);
              }
            });
    detections().forEach(each -> spans.add(each, leads.timeline().timeUs(each.seen())));
    spans.flush();
    return crowd.people();
  }

  private Iterable<Observation> framesOf(List<Track> tracks) {
    return () ->
        StreamSupport.stream(detections().spliterator(), false)
            .filter(detection -> tracks.contains(detection.track()))
            .map(Detection::seen)
            .iterator();
  }

  private Iterable<Detection> detections() {
    return () -> {
      Iterator<Observation> seen = observations.iterator();
      return StreamSupport.stream(frames.spliterator(), false)
          .map(frame -> new Detection(frame, seen.next()))
          .iterator();
    };
  }

  private static Frame renamed(Frame frame, String performer) {
    return new Frame(performer, frame.camera(), frame.take(), frame.timestampUs(), frame.data());
  }
}

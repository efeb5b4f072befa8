package org.bonestream.input.raw;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.StreamSupport;
import org.bonestream.common.BadInputException;
import org.bonestream.common.state.Spool;
import org.bonestream.input.RecordingSink;
import org.bonestream.message.Reject;
import org.jspecify.annotations.Nullable;

/**
 * A script's output once it is parsed, and before it is understood. Layout, clock and people show
 * only in the whole, so the shots wait in a spool.
 */
public final class RawRecording implements AutoCloseable {
  /** Over nine hours at 60 fps. */
  public static final int MOST_FRAMES = 2_000_000;

  public static final int MOST_LISTS = 64;
  private static final int MOST_VIEWS = 64;
  private static final int MOST_BAD_PARTS_FIRST = 200;

  /** One performer as one camera saw them; both names are empty in most files. */
  public record CameraView(String performer, String camera) {}

  /** Ends a probe as soon as the file has shown itself to be a recording. */
  public static final class Enough extends RuntimeException {
    private static final long serialVersionUID = 1;

    Enough() {
      super(null, null, false, false);
    }
  }

  public final RecordingHeader header = new RecordingHeader();
  public final FieldName.Cache keys = new FieldName.Cache();

  private final String name;
  private final @Nullable RecordingSink sink;
  private final Spool<RawFrame> shots = new Spool<>(RawFrame.CODEC);
  private final Map<String, ListSurvey> surveys = new LinkedHashMap<>();
  private final Set<CameraView> views = new LinkedHashSet<>();
  private final List<Reject> earlyRejects = new ArrayList<>();
  private @Nullable RawFrame open;
  private int bodies;
  private int badInARow;
  private boolean listsPeople;
  private boolean expectsBodies;
  private String whyEmpty = "no body landmarks were found in it";

  /** Without a sink this is a probe: it ends in {@link Enough} at the second frame with a body. */
  public RawRecording(String name, @Nullable RecordingSink sink) {
    this.name = name;
    this.sink = sink;
  }

  /** Takes a frame, or more people for the frame before it. */
  public void add(RawFrame shot) {
    RawFrame frame = open;
    if (frame == null || !frame.sameFrame(shot)) {
      flush();
      count(shot);
      open = shot;
      return;
    }
    for (RawFrame.RawPerson person : shot.people) {
      if (frame.people.stream().noneMatch(person::sameAs)) {
        frame.people.add(person);
      }
    }
    checkPeople(frame);
  }

  /** Notes a frame that was read, whether or not it is added yet. */
  public void count(RawFrame shot) {
    checkPeople(shot);
    if (shot.people.isEmpty()) {
      return;
    }
    bodies++;
    badInARow = 0;
    if (sink == null && bodies > 1) {
      throw new Enough();
    }
    if (sink != null) {
      earlyRejects.forEach(sink::reject);
      earlyRejects.clear();
    }
  }

  /** Bad parts before the first good one wait: a file with no good part gets one error instead. */
  public void reject(String place, String cause, byte[] original) {
    if (badInARow++ == ReadErrors.MOST_IN_A_ROW) {
      throw ReadErrors.tooMany(place);
    }
    Reject reject = Reject.of(place, cause, original);
    if (bodies > 0 && sink != null) {
      sink.reject(reject);
    } else if (bodies == 0) {
      earlyRejects.add(reject);
      if (earlyRejects.size() > MOST_BAD_PARTS_FIRST) {
        throw nothingFound();
      }
    }
  }

  public void note(String note) {
    if (sink != null) {
      sink.note(note);
    }
  }

  /** Notes that the file is one frame's list of people, as OpenPose writes. */
  public void sawPeople() {
    listsPeople = true;
    expectBodies();
  }

  public void explainEmpty(String cause) {
    whyEmpty = cause;
  }

  /** Notes that the file is made for landmarks, so that having none is a fault. */
  public void expectBodies() {
    expectsBodies = true;
    whyEmpty = "nobody is in any of its frames";
  }

  public boolean listsPeople() {
    return listsPeople;
  }

  public boolean hasBodies() {
    return bodies > 0;
  }

  public boolean isFaulty() {
    return expectsBodies || !earlyRejects.isEmpty();
  }

  public BadInputException nothingFound() {
    return new BadInputException(
        earlyRejects.isEmpty()
            ? name + ": " + whyEmpty
            : earlyRejects.get(0).source() + ": " + earlyRejects.get(0).cause());
  }

  /** Ends the reading. */
  public void flush() {
    RawFrame shot = open;
    if (shot == null) {
      return;
    }
    open = null;
    for (RawFrame.RawPerson person : shot.people) {
      for (RawPoints points : person.lists()) {
        surveys.computeIfAbsent(points.list(), unused -> new ListSurvey(points)).add(points);
      }
    }
    if (!shot.people.isEmpty()) {
      views.add(new CameraView(shot.performer, shot.camera));
    }
    limit(shot, surveys.size(), MOST_LISTS, "differently named lists of points");
    limit(shot, views.size(), MOST_VIEWS, "performers and cameras");
    limit(shot, shots.size() + 1, MOST_FRAMES, "frames");
    shots.add(shot);
  }

  public String name() {
    return name;
  }

  public Collection<ListSurvey> surveys() {
    return surveys.values();
  }

  public Set<CameraView> views() {
    return views;
  }

  public Iterable<RawFrame> shots(CameraView view) {
    Predicate<RawFrame> inView =
        shot -> shot.performer.equals(view.performer()) && shot.camera.equals(view.camera());
    return () -> StreamSupport.stream(shots.spliterator(), false).filter(inView).iterator();
  }

  private static void checkPeople(RawFrame shot) {
    limit(shot, shot.people.size(), RawFrame.MOST_PEOPLE, "people in one frame");
  }

  public static void limit(RawFrame shot, int count, int most, String what) {
    if (count > most) {
      throw new BadInputException(shot.place + ": over the limit of " + most + " " + what);
    }
  }

  @Override
  public void close() {
    shots.close();
  }
}

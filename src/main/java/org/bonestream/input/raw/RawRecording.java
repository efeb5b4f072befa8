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
 * A detector's output after it is parsed and before it is interpreted. Layout, timestamps and
 * people can be inferred only from the whole recording, so the frames wait in a {@link Spool}.
 */
public final class RawRecording implements AutoCloseable {
  /** The limit is over nine hours at 60 fps. */
  public static final int MAX_FRAMES = 2_000_000;

  public static final int MAX_LISTS = 64;
  private static final int MAX_VIEWS = 64;
  private static final int MAX_EARLY_REJECTS = 200;

  /** One performer as one camera saw them; both names are empty in most files. */
  public record CameraView(String performer, String camera) {}

  /** Thrown to end a probe as soon as the file is known to be a recording. */
  public static final class ProbeComplete extends RuntimeException {
    private static final long serialVersionUID = 1;

    ProbeComplete() {
      super(null, null, false, false);
    }
  }

  private final RecordingHeader header = new RecordingHeader();
  private final FieldName.Cache fieldNames = new FieldName.Cache();

  private final String name;
  private final @Nullable RecordingSink sink;
  private final Spool<RawFrame> frames = new Spool<>(RawFrame.CODEC);
  private final Map<String, ListSurvey> surveys = new LinkedHashMap<>();
  private final Set<CameraView> views = new LinkedHashSet<>();
  private final List<Reject> earlyRejects = new ArrayList<>();
  private @Nullable RawFrame pending;
  private int bodies;
  private int consecutiveRejects;
  private boolean listsPeople;
  private boolean expectsBodies;
  private String emptyCause = "no body landmarks were found in it";

  /**
   * Without a sink this is a probe, which throws {@link ProbeComplete} at the second frame with a
   * body.
   */
  public RawRecording(String name, @Nullable RecordingSink sink) {
    this.name = name;
    this.sink = sink;
  }

  /** Adds a frame. If it is a part of the frame before it, its people join that frame. */
  public void add(RawFrame frame) {
    RawFrame previous = pending;
    if (previous == null || !previous.sameFrame(frame)) {
      flush();
      count(frame);
      pending = frame;
      return;
    }
    for (RawFrame.RawPerson person : frame.people()) {
      if (previous.people().stream().noneMatch(person::sameAs)) {
        previous.addPerson(person);
      }
    }
    checkPeople(previous);
  }

  /** Counts a frame that was parsed, whether or not it is added yet. */
  public void count(RawFrame frame) {
    checkPeople(frame);
    if (frame.people().isEmpty()) {
      return;
    }
    bodies++;
    consecutiveRejects = 0;
    if (sink == null && bodies > 1) {
      throw new ProbeComplete();
    }
    if (sink != null) {
      earlyRejects.forEach(sink::reject);
      earlyRejects.clear();
    }
  }

  /**
   * Rejects a row, line or frame. Rejects before the first good frame are held back, so that a file
   * with no good frame gives one error instead.
   */
  public void reject(String location, String cause, byte[] original) {
    if (consecutiveRejects++ == ReadErrors.MAX_CONSECUTIVE_REJECTS) {
      throw ReadErrors.tooManyRejects(location);
    }
    Reject reject = Reject.of(location, cause, original);
    if (bodies > 0 && sink != null) {
      sink.reject(reject);
    } else if (bodies == 0) {
      earlyRejects.add(reject);
      if (earlyRejects.size() > MAX_EARLY_REJECTS) {
        throw nothingFound();
      }
    }
  }

  public void note(String note) {
    if (sink != null) {
      sink.note(note);
    }
  }

  public void warn(String warning) {
    if (sink != null) {
      sink.warn(warning);
    }
  }

  /** Records that the file lists the detections of each frame, as OpenPose's files do. */
  public void markListsPeople() {
    listsPeople = true;
    expectBodies();
  }

  /** Sets the cause that {@link #nothingFound} gives. */
  public void explainEmpty(String cause) {
    emptyCause = cause;
  }

  /** Records that the file is made for landmarks, so that having none is an error. */
  public void expectBodies() {
    expectsBodies = true;
    emptyCause = "nobody is in any of its frames";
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
            ? name + ": " + emptyCause
            : earlyRejects.get(0).source() + ": " + earlyRejects.get(0).cause());
  }

  /** Stores the frame that was added last. Call it once more when the file is read. */
  public void flush() {
    RawFrame frame = pending;
    if (frame == null) {
      return;
    }
    pending = null;
    for (RawFrame.RawPerson person : frame.people()) {
      for (RawPoints points : person.lists()) {
        surveys.computeIfAbsent(points.list(), unused -> new ListSurvey(points)).add(points);
      }
    }
    if (!frame.people().isEmpty()) {
      views.add(new CameraView(frame.performer(), frame.camera()));
    }
    checkLimit(frame, surveys.size(), MAX_LISTS, "differently named lists of points");
    checkLimit(frame, views.size(), MAX_VIEWS, "performers and cameras");
    checkLimit(frame, frames.size() + 1, MAX_FRAMES, "frames");
    frames.add(frame);
  }

  public String name() {
    return name;
  }

  public RecordingHeader header() {
    return header;
  }

  public FieldName.Cache fieldNames() {
    return fieldNames;
  }

  public Collection<ListSurvey> surveys() {
    return surveys.values();
  }

  public Set<CameraView> views() {
    return views;
  }

  public Iterable<RawFrame> frames(CameraView view) {
    Predicate<RawFrame> inView =
        frame -> frame.performer().equals(view.performer()) && frame.camera().equals(view.camera());
    return () -> StreamSupport.stream(frames.spliterator(), false).filter(inView).iterator();
  }

  private static void checkPeople(RawFrame frame) {
    checkLimit(frame, frame.people().size(), RawFrame.MAX_PEOPLE, "people in one frame");
  }

  /** Throws, with the frame's location, if {@code count} is over {@code max}. */
  public static void checkLimit(RawFrame frame, int count, int max, String what) {
    if (count > max) {
      throw new BadInputException(frame.location() + ": over the limit of " + max + " " + what);
    }
  }

  @Override
  public void close() {
    frames.close();
  }
}

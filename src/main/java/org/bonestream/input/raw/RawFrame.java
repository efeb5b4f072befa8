package org.bonestream.input.raw;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/** One frame as a file gives it. A reader fills it in and adds it to a {@link RawRecording}. */
public final class RawFrame {
  /** The limit is more than any detector finds in an image. */
  public static final int MAX_PEOPLE = 256;

  /**
   * One detection.
   *
   * @param track the ID that the file's own tracker gave it, or empty
   */
  public record RawPerson(String track, List<RawPoints> lists) {
    boolean sameAs(RawPerson other) {
      return lists.size() == other.lists.size()
          && IntStream.range(0, lists.size())
              .allMatch(i -> Arrays.equals(lists.get(i).values(), other.lists.get(i).values()));
    }
  }

  static final Codec<RawFrame> CODEC =
      new Codec<>() {
        @Override
        public void write(RawFrame frame, StateIo io) throws IOException {
          frame.transferMetadata(io);
          io.integer(frame.people.size());
          for (RawPerson person : frame.people) {
            io.text(person.track());
            io.integer(person.lists().size());
            for (RawPoints points : person.lists()) {
              io.text(points.list());
              io.text(points.indexing().name());
              io.sizedFloats(points.values());
            }
          }
        }

        @Override
        public RawFrame read(StateIo io) throws IOException {
          RawFrame frame = new RawFrame("");
          frame.transferMetadata(io);
          for (int people = io.integer(0); people > 0; people--) {
            RawPerson person = new RawPerson(io.text(""), new ArrayList<>());
            for (int lists = io.integer(0); lists > 0; lists--) {
              String list = io.text("");
              RawPoints.Indexing indexing = RawPoints.Indexing.valueOf(io.text(""));
              person.lists().add(new RawPoints(list, indexing, io.sizedFloats(Frame.ABSENT)));
            }
            frame.people.add(person);
          }
          return frame;
        }
      };

  private final List<RawPerson> people = new ArrayList<>();
  private String location;
  private String performer = "";
  private String camera = "";
  private String clip = "";
  private double number = Double.NaN;
  private double time = Double.NaN;
  private boolean blankRow;
  private boolean singlePerson;

  public RawFrame(String location) {
    this.location = location;
  }

  /** Where the frame is in its file, for error messages. */
  public String location() {
    return location;
  }

  /** The detections, as a view that cannot be changed. */
  public List<RawPerson> people() {
    return Collections.unmodifiableList(people);
  }

  public void addPerson(RawPerson person) {
    people.add(person);
  }

  /** Adds the lists of another frame's people to those of this frame's, matching them by index. */
  void joinLists(RawFrame other) {
    for (int i = 0; i < other.people.size(); i++) {
      if (i < people.size()) {
        List<RawPoints> both = new ArrayList<>(people.get(i).lists());
        both.addAll(other.people.get(i).lists());
        people.set(i, new RawPerson(people.get(i).track(), both));
      } else {
        people.add(other.people.get(i));
      }
    }
  }

  /** The performer's name, or empty. */
  public String performer() {
    return performer;
  }

  public void setPerformer(String performer) {
    this.performer = performer;
  }

  /** The camera's name, or empty. */
  public String camera() {
    return camera;
  }

  public void setCamera(String camera) {
    this.camera = camera;
  }

  /** The name of the video or clip that the frame is from, or empty. */
  public String clip() {
    return clip;
  }

  public void setClip(String clip) {
    this.clip = clip;
  }

  /** The frame's number, or NaN. */
  public double number() {
    return number;
  }

  public void setNumber(double number) {
    this.number = number;
  }

  /** The frame's time in the file's own unit, or NaN. */
  public double time() {
    return time;
  }

  public void setTime(double time) {
    this.time = time;
  }

  /** Whether this is a row of separators alone, which may be a frame with nobody or no frame. */
  public boolean isBlankRow() {
    return blankRow;
  }

  public void setBlankRow(boolean blankRow) {
    this.blankRow = blankRow;
  }

  /** Records whether the file marks this as one person's part of a frame, with an ID or index. */
  public void setSinglePerson(boolean singlePerson) {
    this.singlePerson = singlePerson;
  }

  /** Whether the two are parts of one frame, as rows for two people are. */
  boolean sameFrame(RawFrame other) {
    // A coarse clock gives one time to many frames, so equal times alone are not enough.
    boolean simultaneous =
        Double.isNaN(number) ? time == other.time && singlePerson : number == other.number;
    return simultaneous
        && clip.equals(other.clip)
        && camera.equals(other.camera)
        && performer.equals(other.performer);
  }

  private void transferMetadata(StateIo io) throws IOException {
    location = io.text(location);
    performer = io.text(performer);
    camera = io.text(camera);
    clip = io.text(clip);
    number = io.number(number);
    time = io.number(time);
    blankRow = io.flag(blankRow);
    singlePerson = io.flag(singlePerson);
  }
}

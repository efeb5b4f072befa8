package org.bonestream.input.raw;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/** What a file says of one moment. A reader fills it in and hands it to a {@link RawRecording}. */
public final class RawFrame {
  /** More than any detector finds in a picture. */
  public static final int MOST_PEOPLE = 256;

  /**
   * One detection.
   *
   * @param track the name that a tracker gave it, or empty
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
        public void write(RawFrame shot, StateIo io) throws IOException {
          shot.transferHead(io);
          io.integer(shot.people.size());
          for (RawPerson person : shot.people) {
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
          RawFrame shot = new RawFrame("");
          shot.transferHead(io);
          for (int people = io.integer(0); people > 0; people--) {
            RawPerson person = new RawPerson(io.text(""), new ArrayList<>());
            for (int lists = io.integer(0); lists > 0; lists--) {
              String list = io.text("");
              RawPoints.Indexing indexing = RawPoints.Indexing.valueOf(io.text(""));
              person.lists().add(new RawPoints(list, indexing, io.sizedFloats(Frame.ABSENT)));
            }
            shot.people.add(person);
          }
          return shot;
        }
      };

  /** The file and the line, for messages. */
  public String place;

  public String performer = "";
  public String camera = "";
  public String clip = "";

  /** The frame's number, or NaN. */
  public double number = Double.NaN;

  /** In the file's own unit, or NaN. */
  public double time = Double.NaN;

  /** Whether this is a row of bare separators, which may be a frame with nobody or no frame. */
  public boolean doubtful;

  /** Whether the file says which of the frame's people this is. */
  public boolean ofOnePerson;

  public final List<RawPerson> people = new ArrayList<>();

  public RawFrame(String place) {
    this.place = place;
  }

  /** Whether the two are parts of one frame, as rows for two people are. */
  boolean sameFrame(RawFrame other) {
    // A coarse clock gives one time to many frames.
    boolean sameMoment =
        Double.isNaN(number) ? time == other.time && ofOnePerson : number == other.number;
    return sameMoment
        && clip.equals(other.clip)
        && camera.equals(other.camera)
        && performer.equals(other.performer);
  }

  private void transferHead(StateIo io) throws IOException {
    place = io.text(place);
    performer = io.text(performer);
    camera = io.text(camera);
    clip = io.text(clip);
    number = io.number(number);
    time = io.number(time);
    doubtful = io.flag(doubtful);
    ofOnePerson = io.flag(ofOnePerson);
  }
}

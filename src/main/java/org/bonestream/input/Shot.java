package org.bonestream.input;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.capture.Frame;
import org.bonestream.common.Codec;
import org.bonestream.common.StateIo;

/** What a file says of one moment. A reader fills it in and hands it to a {@link Dump}. */
final class Shot {
  /** More than any detector finds in a picture. */
  static final int MOST_PEOPLE = 256;

  /**
   * One detection.
   *
   * @param track the name that a tracker gave it, or empty
   */
  record Person(String track, List<Points> lists) {
    boolean sameAs(Person other) {
      return lists.size() == other.lists.size()
          && IntStream.range(0, lists.size())
              .allMatch(i -> Arrays.equals(lists.get(i).values(), other.lists.get(i).values()));
    }
  }

  static final Codec<Shot> CODEC =
      new Codec<>() {
        @Override
        public void write(Shot shot, StateIo io) throws IOException {
          shot.transferHead(io);
          io.integer(shot.people.size());
          for (Person person : shot.people) {
            io.text(person.track());
            io.integer(person.lists().size());
            for (Points points : person.lists()) {
              io.text(points.list());
              io.text(points.indexing().name());
              io.sizedFloats(points.values());
            }
          }
        }

        @Override
        public Shot read(StateIo io) throws IOException {
          Shot shot = new Shot("");
          shot.transferHead(io);
          for (int people = io.integer(0); people > 0; people--) {
            Person person = new Person(io.text(""), new ArrayList<>());
            for (int lists = io.integer(0); lists > 0; lists--) {
              String list = io.text("");
              Points.Indexing indexing = Points.Indexing.valueOf(io.text(""));
              person.lists().add(new Points(list, indexing, io.sizedFloats(Frame.ABSENT)));
            }
            shot.people.add(person);
          }
          return shot;
        }
      };

  /** The file and the line, for messages. */
  String place;

  String performer = "";
  String camera = "";
  String clip = "";

  /** The frame's number, or NaN. */
  double number = Double.NaN;

  /** In the file's own unit, or NaN. */
  double time = Double.NaN;

  /** Whether this is a row of bare separators, which may be a frame with nobody or no frame. */
  boolean doubtful;

  /** Whether the file says which of the frame's people this is. */
  boolean ofOnePerson;

  final List<Person> people = new ArrayList<>();

  Shot(String place) {
    this.place = place;
  }

  /** Whether the two are parts of one frame, as rows for two people are. */
  boolean sameFrame(Shot other) {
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

package org.bonestream.input.infer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.bonestream.capture.Frame;
import org.bonestream.capture.ImageSize;
import org.bonestream.capture.Layout;
import org.bonestream.capture.normalize.BodyPlausibility;
import org.bonestream.common.BadInputException;
import org.bonestream.input.InputSettings;
import org.bonestream.input.RecordingSink;
import org.bonestream.input.raw.ListSurvey;
import org.bonestream.input.raw.NameWords;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.raw.RecordingHeader;
import org.jspecify.annotations.Nullable;

/** Which of a file's lists of points are the world landmarks and the image landmarks. */
public final class LandmarkLists {
  private final ListSurvey.@Nullable ListInterpretation world;
  private final ListSurvey.@Nullable ListInterpretation image;
  private final ListSurvey.ListInterpretation main;
  private final RecordingHeader header;

  private LandmarkLists(
      ListSurvey.@Nullable ListInterpretation world,
      ListSurvey.@Nullable ListInterpretation image,
      RecordingHeader header) {
    this.world = world;
    this.main = Objects.requireNonNull(world == null ? image : world);
    this.image = image != null && image.order().layout() == layout() ? image : null;
    this.header = header;
  }

  /** Throws where none of the lists is a body's. */
  public static LandmarkLists choose(
      RawRecording dump, InputSettings settings, RecordingSink sink) {
    Layout wanted = Layout.named(settings.layout()).orElse(null);
    List<ListSurvey> surveys = new ArrayList<>(dump.surveys());
    int most = surveys.stream().mapToInt(ListSurvey::frames).max().orElse(0);
    surveys.removeIf(survey -> survey.frames() <= most / 10);
    if (surveys.isEmpty()) {
      throw new BadInputException(dump.name() + ": nobody is in any of its frames");
    }
    List<ListSurvey.ListInterpretation> readings = new ArrayList<>();
    surveys.forEach(survey -> Optional.ofNullable(survey.reading(wanted)).ifPresent(readings::add));
    if (readings.isEmpty()) {
      String known =
          wanted == null
              ? "the known layouts have 33, 25, 18 or 17"
              : "layout " + wanted.label() + " has " + wanted.count();
      throw new BadInputException(
          dump.name() + ": its frames have " + surveys.get(0).count() + " points, but " + known);
    }
    // The sort is stable, so that the first in the file wins among equals.
    readings.sort(Comparator.comparingInt(LandmarkLists::rank));
    LandmarkLists lists =
        new LandmarkLists(
            readings.stream().filter(LandmarkLists::isWorld).findFirst().orElse(null),
            readings.stream().filter(reading -> !isWorld(reading)).findFirst().orElse(null),
            dump.header);
    lists.describe(readings, sink);
    return lists;
  }

  /** A list that is called world stays that, so that the normaliser can warn if it is not. */
  private static boolean isWorld(ListSurvey.ListInterpretation reading) {
    return !reading.picture() || (reading.deep() && says(reading, "world"));
  }

  private static int rank(ListSurvey.ListInterpretation reading) {
    return (reading.body() ? 0 : 8)
        + (reading.deep() ? 0 : 4)
        + (says(reading, "world") ? 0 : 2)
        + (says(reading, "pixel") || says(reading, "px") ? 1 : 0);
  }

  private static boolean says(ListSurvey.ListInterpretation reading, String word) {
    return reading.list().toLowerCase(Locale.ROOT).contains(word);
  }

  private void describe(List<ListSurvey.ListInterpretation> readings, RecordingSink sink) {
    sink.note("layout " + main.order().label() + main.basis());
    boolean plain = readings.size() == 1 && !main.thirdIsScore();
    for (ListSurvey.ListInterpretation reading :
        plain ? List.<ListSurvey.ListInterpretation>of() : readings) {
      String name =
          reading.list().isEmpty() ? "the unnamed points" : NameWords.quoted(reading.list());
      String flat = reading.thirdIsScore() ? " (x, y, confidence)" : " (x, y)";
      if (reading.equals(world)) {
        sink.note("world landmarks from " + name);
      } else if (reading.equals(image)) {
        sink.note("image landmarks from " + name + (reading.deep() ? "" : flat));
      } else {
        sink.note(name + " not used");
      }
    }
    if (!main.body()) {
      sink.warn(
          "as "
              + main.order().label()
              + " the points do not make a human body: check their order and --layout");
    }
  }

  Layout layout() {
    return main.order().layout();
  }

  /** Whether the landmarks tell where a person is, so that people can be followed by that. */
  boolean showPlaces() {
    return image != null || !main.centred();
  }

  /**
   * Each of several people shows only a part of the picture, so all are given the one that holds
   * them together. Returns whether it was needed.
   */
  boolean assume(ImageSize picture) {
    if (image == null || header.width() > 0) {
      return false;
    }
    header.takeSize(new float[] {picture.width(), picture.height()});
    return true;
  }

  /** Null where the person has no usable point. Throws where a list has the wrong length. */
  Frame.@Nullable Landmarks landmarks(RawFrame.RawPerson person) {
    float[] inWorld = values(person, world);
    float[] inImage = values(person, image);
    return inWorld.length == 0 && inImage.length == 0
        ? null
        : new Frame.Landmarks(layout(), inWorld, inImage, header.width(), header.height());
  }

  private float[] values(
      RawFrame.RawPerson person, ListSurvey.@Nullable ListInterpretation reading) {
    for (RawPoints points : person.lists()) {
      if (reading != null && points.list().equals(reading.list())) {
        int count = reading.order().count();
        if (points.indexing() == RawPoints.Indexing.LISTED && points.count() != count) {
          throw new BadInputException(
              "the frame has " + points.count() + " points, and the others have " + count);
        }
        float[] values = reading.order().arrange(points, reading.thirdIsScore());
        return BodyPlausibility.isEmpty(layout(), values) ? Frame.ABSENT : values;
      }
    }
    return Frame.ABSENT;
  }
}

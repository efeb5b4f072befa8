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
import org.bonestream.input.raw.MessageText;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.raw.RecordingHeader;
import org.jspecify.annotations.Nullable;

/**
 * Chooses which of a file's lists of points are the world landmarks and the image landmarks, and
 * converts each person's lists to the chosen layout.
 */
public final class LandmarkLists {
  private final ListSurvey.@Nullable ListInterpretation world;
  private final ListSurvey.@Nullable ListInterpretation image;
  private final ListSurvey.ListInterpretation primary;
  private final RecordingHeader header;

  private LandmarkLists(
      ListSurvey.@Nullable ListInterpretation world,
      ListSurvey.@Nullable ListInterpretation image,
      RecordingHeader header) {
    this.world = world;
    this.primary = Objects.requireNonNull(world == null ? image : world);
    this.image = image != null && image.order().layout() == layout() ? image : null;
    this.header = header;
  }

  /**
   * Chooses the lists, and reports the choice to the sink.
   *
   * @throws BadInputException if no list has the number of points of a known layout
   */
  public static LandmarkLists choose(
      RawRecording recording, InputSettings settings, RecordingSink sink) {
    boolean ownDetections = recording.header().ownRateNote() != null;
    Layout wanted =
        ownDetections ? Layout.MEDIAPIPE33 : Layout.named(settings.layout()).orElse(null);
    List<ListSurvey> surveys = new ArrayList<>(recording.surveys());
    int maxFrames = surveys.stream().mapToInt(ListSurvey::frames).max().orElse(0);
    surveys.removeIf(survey -> survey.frames() <= maxFrames / 10);
    if (surveys.isEmpty()) {
      throw new BadInputException(recording.name() + ": nobody is in any of its frames");
    }
    List<ListSurvey.ListInterpretation> candidates = new ArrayList<>();
    surveys.forEach(
        survey -> Optional.ofNullable(survey.interpret(wanted)).ifPresent(candidates::add));
    if (candidates.isEmpty()) {
      String known =
          wanted == null
              ? "the known layouts have " + Layout.describePointCounts()
              : "layout " + wanted.label() + " has " + wanted.count();
      throw new BadInputException(
          recording.name()
              + ": its frames have "
              + surveys.get(0).count()
              + " points, but "
              + known);
    }
    // The sort is stable, so that the first in the file wins among equals.
    candidates.sort(Comparator.comparingInt(LandmarkLists::rank));
    LandmarkLists lists =
        new LandmarkLists(
            candidates.stream().filter(LandmarkLists::isWorld).findFirst().orElse(null),
            candidates.stream().filter(candidate -> !isWorld(candidate)).findFirst().orElse(null),
            recording.header());
    if (!ownDetections) {
      lists.describe(candidates, sink);
    }
    return lists;
  }

  /**
   * A 3D list whose name says "world" counts as world landmarks even if it looks like image
   * coordinates, so that the normalizer can warn about it.
   */
  private static boolean isWorld(ListSurvey.ListInterpretation candidate) {
    return !candidate.inImage() || (candidate.hasDepth() && nameContains(candidate, "world"));
  }

  /**
   * Lower is better. In order of importance, a list should form a body, have depth, be named
   * "world", and not be named "pixel".
   */
  private static int rank(ListSurvey.ListInterpretation candidate) {
    return (candidate.plausible() ? 0 : 8)
        + (candidate.hasDepth() ? 0 : 4)
        + (nameContains(candidate, "world") ? 0 : 2)
        + (nameContains(candidate, "pixel") || nameContains(candidate, "px") ? 1 : 0);
  }

  private static boolean nameContains(ListSurvey.ListInterpretation candidate, String word) {
    return candidate.list().toLowerCase(Locale.ROOT).contains(word);
  }

  private void describe(List<ListSurvey.ListInterpretation> candidates, RecordingSink sink) {
    sink.note("layout " + primary.order().label() + primary.reason());
    boolean obvious = candidates.size() == 1 && !primary.thirdIsScore();
    for (ListSurvey.ListInterpretation candidate :
        obvious ? List.<ListSurvey.ListInterpretation>of() : candidates) {
      String name =
          candidate.list().isEmpty() ? "the unnamed points" : MessageText.quoted(candidate.list());
      String components = candidate.thirdIsScore() ? " (x, y, confidence)" : " (x, y)";
      if (candidate.equals(world)) {
        sink.note("world landmarks from " + name);
      } else if (candidate.equals(image)) {
        sink.note("image landmarks from " + name + (candidate.hasDepth() ? "" : components));
      } else {
        sink.note(name + " not used");
      }
    }
    if (world == null && primary.thirdIsZero()) {
      sink.note(
          "each point's third number is 0 throughout, so depth and visibility were read as not given");
    }
    if (!primary.plausible()) {
      sink.warn(
          "as "
              + primary.order().label()
              + " the points do not make a human body: check their order and --layout");
    }
  }

  Layout layout() {
    return primary.order().layout();
  }

  /** Whether the landmarks tell where a person is, so that people can be tracked by position. */
  boolean hasPosition() {
    return image != null || !primary.hipCentered();
  }

  /**
   * Sets one image size for all people, unless the file states one, and returns whether it did.
   * Each person covers only a part of the image, so sizes that were inferred for each would differ.
   */
  boolean assumeImageSize(ImageSize size) {
    if (image == null || header.width() > 0) {
      return false;
    }
    header.offerImageSize(new float[] {size.width(), size.height()});
    return true;
  }

  /**
   * The person's landmarks, or null if they have no usable point.
   *
   * @throws BadInputException if a list has the wrong length
   */
  Frame.@Nullable Landmarks landmarks(RawFrame.RawPerson person) {
    float[] inWorld = values(person, world);
    float[] inImage = values(person, image);
    return inWorld.length == 0 && inImage.length == 0
        ? null
        : new Frame.Landmarks(layout(), inWorld, inImage, header.width(), header.height());
  }

  /**
   * The points by which a person is tracked, without a confidence that is 0 throughout. The frames
   * keep those zeros, so that the take's record notes them.
   */
  float[] trackedPoints(Frame.Landmarks landmarks) {
    boolean inImage = landmarks.image().length > 0;
    return Objects.requireNonNull(inImage ? image : world)
        .scores()
        .interpret(inImage ? landmarks.image() : landmarks.world());
  }

  private float[] values(
      RawFrame.RawPerson person, ListSurvey.@Nullable ListInterpretation candidate) {
    for (RawPoints points : person.lists()) {
      if (candidate != null && points.list().equals(candidate.list())) {
        int count = candidate.order().count();
        if (points.indexing() == RawPoints.Indexing.LISTED && points.count() != count) {
          throw new BadInputException(
              "the frame has " + points.count() + " points, and the others have " + count);
        }
        float[] values = candidate.order().arrange(points, candidate.thirdIsScore());
        return BodyPlausibility.isEmpty(layout(), candidate.scores().interpret(values))
            ? Frame.ABSENT
            : values;
      }
    }
    return Frame.ABSENT;
  }
}

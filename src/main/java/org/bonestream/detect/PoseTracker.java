package org.bonestream.detect;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.video.Damage;
import org.bonestream.video.FootageSegment;
import org.bonestream.video.RgbImage;
import org.bonestream.video.SegmentReader;

/**
 * Finds everybody's landmarks in one camera's images. Each person is followed as MediaPipe Pose
 * follows its one: the landmarks of an image give the crop for the next. Looking for further people
 * is our own addition.
 */
public final class PoseTracker implements AutoCloseable {
  public static final int MAX_PEOPLE = 8;

  /** While somebody is followed, the person detector looks for others in one image of so many. */
  private static final int SEARCH_INTERVAL_FRAMES = 10;

  /**
   * Two crops have found the same person if their landmarks are this close on average, in sides of
   * a crop.
   */
  private static final double SAME_PERSON_DISTANCE = 0.04;

  private static final class FollowedPerson {
    final OneEuroFilter cropPoints;
    final TrackConfirmation.TrackEvidence evidence = new TrackConfirmation.TrackEvidence();
    DetectedPose pose;

    FollowedPerson(LandmarkModel.LandmarkResult first, long us) {
      cropPoints = new OneEuroFilter(first.cropPoints(), us);
      pose = first.pose();
      evidence.add(first.score());
    }

    Crop crop() {
      double[] points = cropPoints.values();
      return Crop.ofBody(points[0], points[1], points[2], points[3]);
    }
  }

  private final PersonDetector detector;
  private final LandmarkModel landmarks;
  private final List<FollowedPerson> people = new ArrayList<>();
  private final SegmentReader reader = new SegmentReader();
  private int framesSinceSearch;
  private long searches;

  public PoseTracker(PoseModels models) {
    detector = new PersonDetector(models.personDetector());
    landmarks = new LandmarkModel(models.landmarks());
  }

  /** Forgets everybody, before images that do not follow on from the last. */
  public void reset() {
    people.clear();
    searches = 0;
  }

  /** Images must come in rising time. The person who has been followed longest comes first. */
  public DetectedFrame track(RgbImage image) {
    List<FollowedPerson> before = List.copyOf(people);
    people.clear();
    for (FollowedPerson person : before) {
      LandmarkModel.LandmarkResult found = landmarks.estimate(image, person.crop());
      if (found != null && isNew(found.pose(), image)) {
        double[] points = found.cropPoints();
        person.cropPoints.add(
            points,
            image.timestampUs(),
            Math.max(1, 2 * StrictMath.hypot(points[2] - points[0], points[3] - points[1])));
        person.pose = found.pose();
        person.evidence.add(found.score());
        people.add(person);
      }
    }
    boolean searchDue = ++framesSinceSearch >= SEARCH_INTERVAL_FRAMES;
    if (people.isEmpty() || people.size() < before.size() || searchDue) {
      List<Crop> areas = Crop.searchAreas(image);
      // At the start, everywhere. Later one area at a time, and the whole image too if somebody is
      // missing.
      if (searches++ == 0) {
        areas.forEach(area -> search(image, area));
      } else {
        int turn = (int) (searches % areas.size());
        if (turn > 0 && (people.isEmpty() || people.size() < before.size())) {
          search(image, areas.get(0));
        }
        search(image, areas.get(turn));
      }
    }
    return new DetectedFrame(
        image.timestampUs(),
        image.width(),
        image.height(),
        people.stream().map(person -> person.pose).toList());
  }

  /** As {@link #track(RgbImage)}, without those who are not yet confirmed as people. */
  public DetectedFrame trackConfirmed(RgbImage image) {
    return TrackConfirmation.confirmed(track(image), evidence());
  }

  private List<TrackConfirmation.TrackEvidence> evidence() {
    return people.stream().map(person -> person.evidence).toList();
  }

  private void search(RgbImage image, Crop area) {
    framesSinceSearch = 0;
    for (PersonDetector.FoundPerson candidate : detector.detect(image, area)) {
      if (people.size() < MAX_PEOPLE
          && people.stream().noneMatch(person -> hasFace(person.pose, candidate, image))) {
        LandmarkModel.LandmarkResult found = landmarks.estimate(image, candidate.body());
        if (found != null && isNew(found.pose(), image)) {
          people.add(new FollowedPerson(found, image.timestampUs()));
        }
      }
    }
  }

  /** The nose is the first landmark. */
  private static boolean hasFace(
      DetectedPose pose, PersonDetector.FoundPerson face, RgbImage image) {
    return StrictMath.hypot(
            pose.image()[0] * image.width() - face.faceX(),
            pose.image()[1] * image.height() - face.faceY())
        < face.faceWidth() / 2;
  }

  /**
   * Each landmark is compared with the other's nearest, so that exchanged sides do not make one
   * person two.
   */
  private boolean isNew(DetectedPose pose, RgbImage image) {
    for (FollowedPerson other : people) {
      double total = 0;
      for (int own = 0; own < 4 * DetectedPose.LANDMARKS; own += 4) {
        double nearest = Double.MAX_VALUE;
        for (int theirs = 0; theirs < 4 * DetectedPose.LANDMARKS; theirs += 4) {
          double dx = (pose.image()[own] - other.pose.image()[theirs]) * image.width();
          double dy = (pose.image()[own + 1] - other.pose.image()[theirs + 1]) * image.height();
          nearest = Math.min(nearest, dx * dx + dy * dy);
        }
        total += Math.sqrt(nearest);
      }
      if (total / DetectedPose.LANDMARKS < SAME_PERSON_DISTANCE * other.crop().side()) {
        return false;
      }
    }
    return true;
  }

  /**
   * Detects the images of one segment. Whoever is confirmed as a person is given from their first
   * image.
   */
  public Damage track(FootageSegment segment, Consumer<DetectedFrame> out) {
    reset();
    TrackConfirmation confirmation =
        new TrackConfirmation(
            frame -> {
              if (frame.timestampUs() >= segment.fromUs()) {
                out.accept(frame);
              }
            });
    Damage damage = reader.read(segment, image -> confirmation.add(track(image), evidence()));
    confirmation.finish();
    return damage;
  }

  @Override
  public void close() {
    reader.close();
    detector.close();
    landmarks.close();
  }
}

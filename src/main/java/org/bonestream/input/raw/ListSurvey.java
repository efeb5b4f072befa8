package org.bonestream.input.raw;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.bonestream.capture.Layout;
import org.bonestream.capture.VisibilitySurvey.Evidence;
import org.bonestream.capture.normalize.BodyPlausibility;
import org.jspecify.annotations.Nullable;

/**
 * Samples one of a file's lists of points over all frames, and infers its layout and its coordinate
 * space. The tests and their thresholds are our own heuristics.
 */
public final class ListSurvey {

  /** A long recording is decimated to between this many evenly spaced frames and twice as many. */
  private static final int SAMPLES = 128;

  /** A frame with fewer points is not sampled. */
  private static final int MIN_POINTS = 6;

  /**
   * The highest value that can be a confidence. OpenPose's exceed 1 a little, and RTMPose's by
   * more.
   */
  private static final double MAX_SCORE = 1.3;

  /**
   * Points whose {@link BodyPlausibility#proportionError} is above this are not a body, from any
   * viewpoint.
   */
  private static final double MAX_PROPORTION_ERROR = 0.45;

  /**
   * How to read the list.
   *
   * @param thirdIsScore whether a point's third number is a confidence, and there is no z
   * @param thirdIsZero whether a point has three numbers, and the third is always 0
   * @param inImage whether the points are image coordinates; otherwise they are world coordinates
   * @param hasDepth whether they have a z
   * @param hipCentered whether they are measured from the hips
   * @param plausible whether they have human proportions in this order
   * @param scores whether the confidence is 0 throughout
   * @param reason why this order was chosen, for the user; empty if there was no choice
   */
  public record ListInterpretation(
      String list,
      PointOrder order,
      boolean thirdIsScore,
      boolean thirdIsZero,
      boolean inImage,
      boolean hasDepth,
      boolean hipCentered,
      boolean plausible,
      Evidence scores,
      String reason) {}

  private final String list;
  private final RawPoints.Indexing indexing;
  private final BitSet present = new BitSet();
  private final Map<Integer, Integer> lengths = new TreeMap<>();
  private final List<RawPoints> samples = new ArrayList<>();
  private Evidence scores = Evidence.NONE;
  private int sampleStep = 1;
  private int frames;

  ListSurvey(RawPoints first) {
    list = first.list();
    indexing = first.indexing();
  }

  void add(RawPoints points) {
    lengths.merge(points.count(), 1, Integer::sum);
    scores = scores.with(points.values());
    int filled = 0;
    for (int point = 0; point < points.count(); point++) {
      if (points.has(point)) {
        present.set(point);
        filled += points.values()[point * RawPoints.STRIDE] == 0 ? 0 : 1;
      }
    }
    if (filled >= MIN_POINTS && frames++ % sampleStep == 0) {
      samples.add(points);
    }
    if (samples.size() == 2 * SAMPLES) {
      for (int i = 0; i < SAMPLES; i++) {
        samples.set(i, samples.get(2 * i));
      }
      samples.subList(SAMPLES, samples.size()).clear();
      sampleStep *= 2;
    }
  }

  public String list() {
    return list;
  }

  /** The number of frames in which the list held a body. */
  public int frames() {
    return frames;
  }

  /** How many points it has, in most frames. */
  public int count() {
    if (indexing == RawPoints.Indexing.NAMED) {
      return present.cardinality();
    }
    if (indexing == RawPoints.Indexing.NUMBERED) {
      return Collections.max(lengths.keySet());
    }
    return Collections.max(lengths.entrySet(), Map.Entry.comparingByValue()).getKey();
  }

  /**
   * Chooses the order in which the points look most like a body. Returns null if no order has the
   * list's number of points, or none of the wanted layout does.
   */
  public @Nullable ListInterpretation interpret(@Nullable Layout wanted) {
    boolean thirdIsScore = thirdIsScore();
    List<PointOrder> orders = orders(wanted);
    PointOrder best = null;
    double minError = Double.NaN;
    for (PointOrder order : orders) {
      double error =
          mean(
              order,
              thirdIsScore,
              values -> BodyPlausibility.proportionError(order.layout(), values));
      if (best == null || error < minError || (Double.isNaN(minError) && error >= 0)) {
        best = order;
        minError = error;
      }
    }
    if (best == null) {
      return null;
    }
    Layout layout = best.layout();
    boolean hasDepth = mean(best, thirdIsScore, values -> hasDepth(values) ? 1.0 : 0.0) > 0;
    double imageVotes =
        mean(best, thirdIsScore, values -> BodyPlausibility.imageSpaceVote(layout, values));
    boolean inImage = Double.isNaN(imageVotes) ? !hasDepth : imageVotes > 0.5;
    boolean hipCentered =
        mean(
                best,
                thirdIsScore,
                values -> BodyPlausibility.isHipCentered(layout, values) ? 1.0 : 0.0)
            > 0.5;
    String reason = "";
    if (wanted == null && indexing == RawPoints.Indexing.NAMED) {
      reason = ", by the points' names";
    } else if (wanted == null && orders.size() > 1) {
      reason = ", the order of " + count() + " points that makes a body (--layout overrides)";
    }
    return new ListInterpretation(
        list,
        best,
        thirdIsScore,
        samples.stream().allMatch(ListSurvey::endsInZeros),
        inImage,
        hasDepth || !inImage,
        hipCentered,
        !(minError > MAX_PROPORTION_ERROR),
        scores,
        reason);
  }

  private List<PointOrder> orders(@Nullable Layout wanted) {
    if (indexing == RawPoints.Indexing.NAMED) {
      return List.of(PointOrder.covering(present, wanted));
    }
    int count = count();
    List<PointOrder> orders = new ArrayList<>(PointOrder.ofCount(count));
    if (indexing == RawPoints.Indexing.NUMBERED) {
      if (!present.get(0)) {
        PointOrder.ofCount(count - 1).forEach(order -> orders.add(order.oneBased()));
      }
      // Scripts often save a subset of MediaPipe's points under MediaPipe's numbers.
      boolean subset = present.cardinality() < count - 1 || wanted == Layout.MEDIAPIPE33;
      if (subset && count < Layout.MEDIAPIPE33.count()) {
        orders.addAll(PointOrder.ofCount(Layout.MEDIAPIPE33.count()));
      }
    }
    orders.removeIf(order -> wanted != null && order.layout() != wanted);
    return orders;
  }

  /**
   * Whether the third number of each point is a confidence and not a z. A z is negative somewhere
   * or goes far beyond 1, and the image coordinates that come with a confidence are rarely
   * negative.
   */
  private boolean thirdIsScore() {
    double points = 0;
    double scoreLike = 0;
    double inside = 0;
    double sum = 0;
    for (RawPoints sample : samples) {
      float[] values = sample.values();
      for (int at = 0; at < values.length; at += RawPoints.STRIDE) {
        if (Float.isFinite(values[at + 2]) && values[at] != 0) {
          points++;
          boolean last = Float.isNaN(values[at + RawPoints.SCORE]);
          scoreLike += last && values[at + 2] >= 0 && values[at + 2] <= MAX_SCORE ? 1 : 0;
          inside += values[at] >= 0 && values[at + 1] >= 0 ? 1 : 0;
          sum += values[at + 2];
        }
      }
    }
    boolean named2d = NameWords.of(list).contains("2d");
    return scoreLike > 0.99 * points && sum > 0.1 * points && (named2d || inside > 0.8 * points);
  }

  private double mean(PointOrder order, boolean thirdIsScore, Function<float[], Double> measure) {
    return samples.stream()
        .filter(sample -> indexing != RawPoints.Indexing.LISTED || sample.count() == order.count())
        .mapToDouble(sample -> measure.apply(scores.interpret(order.arrange(sample, thirdIsScore))))
        .filter(Double::isFinite)
        .average()
        .orElse(Double.NaN);
  }

  private static boolean endsInZeros(RawPoints points) {
    return IntStream.range(0, points.count())
        .filter(points::has)
        .map(point -> point * RawPoints.STRIDE)
        .allMatch(
            at ->
                points.values()[at + 2] == 0 && Float.isNaN(points.values()[at + RawPoints.SCORE]));
  }

  private static boolean hasDepth(float[] values) {
    for (int at = 2; at < values.length; at += RawPoints.STRIDE) {
      if (Math.abs(values[at]) > 0) {
        return true;
      }
    }
    return false;
  }
}

package org.bonestream.input.raw;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.bonestream.capture.Layout;
import org.bonestream.capture.normalize.BodyPlausibility;
import org.jspecify.annotations.Nullable;

/** Evidence about one of a file's lists of points, gathered from all its frames. */
public final class ListSurvey {
  private static final int SAMPLES = 128;
  private static final int FEWEST_POINTS = 6;

  /** OpenPose's confidence passes 1 a little, and RTMPose's by more. */
  private static final double HIGHEST_SCORE = 1.3;

  /** A {@link BodyPlausibility#misfit} beyond this is no body, in any view. */
  private static final double NO_BODY = 0.45;

  /**
   * How to read the list.
   *
   * @param picture whether its points are places in a picture, or else in space
   * @param deep whether they have a z
   * @param centred whether they are measured from the hips
   * @param basis why this order, for the user; empty where there was no choice
   */
  public record ListInterpretation(
      String list,
      PointOrder order,
      boolean thirdIsScore,
      boolean picture,
      boolean deep,
      boolean centred,
      boolean body,
      String basis) {}

  private final String list;
  private final RawPoints.Indexing indexing;
  private final BitSet seen = new BitSet();
  private final Map<Integer, Integer> lengths = new TreeMap<>();
  private final List<RawPoints> samples = new ArrayList<>();
  private int sampleStep = 1;
  private int frames;

  ListSurvey(RawPoints first) {
    list = first.list();
    indexing = first.indexing();
  }

  void add(RawPoints points) {
    lengths.merge(points.count(), 1, Integer::sum);
    int filled = 0;
    for (int point = 0; point < points.count(); point++) {
      if (points.has(point)) {
        seen.set(point);
        filled += points.values()[point * RawPoints.STRIDE] == 0 ? 0 : 1;
      }
    }
    if (filled >= FEWEST_POINTS && frames++ % sampleStep == 0) {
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

  /** How many times it held a body. */
  public int frames() {
    return frames;
  }

  /** How many points it has, in most frames. */
  public int count() {
    if (indexing == RawPoints.Indexing.NAMED) {
      return seen.cardinality();
    }
    if (indexing == RawPoints.Indexing.NUMBERED) {
      return Collections.max(lengths.keySet());
    }
    return Collections.max(lengths.entrySet(), Map.Entry.comparingByValue()).getKey();
  }

  /** Null where no order, or none of the wanted layout, has its number of points. */
  public @Nullable ListInterpretation reading(@Nullable Layout wanted) {
    boolean thirdIsScore = thirdIsScore();
    List<PointOrder> orders = orders(wanted);
    PointOrder best = null;
    double least = Double.NaN;
    for (PointOrder order : orders) {
      double misfit =
          mean(order, thirdIsScore, values -> BodyPlausibility.misfit(order.layout(), values));
      if (best == null || misfit < least || (Double.isNaN(least) && misfit >= 0)) {
        best = order;
        least = misfit;
      }
    }
    if (best == null) {
      return null;
    }
    Layout layout = best.layout();
    boolean deep = mean(best, thirdIsScore, values -> hasDepth(values) ? 1.0 : 0.0) > 0;
    double inPicture =
        mean(best, thirdIsScore, values -> BodyPlausibility.inPicture(layout, values));
    boolean picture = Double.isNaN(inPicture) ? !deep : inPicture > 0.5;
    boolean centred =
        mean(best, thirdIsScore, values -> BodyPlausibility.isCentred(layout, values) ? 1.0 : 0.0)
            > 0.5;
    String basis = "";
    if (wanted == null && indexing == RawPoints.Indexing.NAMED) {
      basis = ", by the points' names";
    } else if (wanted == null && orders.size() > 1) {
      basis = ", the order of " + count() + " points that makes a body (--layout overrides)";
    }
    return new ListInterpretation(
        list, best, thirdIsScore, picture, deep || !picture, centred, !(least > NO_BODY), basis);
  }

  private List<PointOrder> orders(@Nullable Layout wanted) {
    if (indexing == RawPoints.Indexing.NAMED) {
      return List.of(PointOrder.covering(seen, wanted));
    }
    int count = count();
    List<PointOrder> orders = new ArrayList<>(PointOrder.ofCount(count));
    if (indexing == RawPoints.Indexing.NUMBERED) {
      if (!seen.get(0)) {
        PointOrder.ofCount(count - 1).forEach(order -> orders.add(order.fromOne()));
      }
      // Scripts keep a choice of MediaPipe's points under their own numbers.
      boolean chosen = seen.cardinality() < count - 1 || wanted == Layout.MEDIAPIPE33;
      if (chosen && count < Layout.MEDIAPIPE33.count()) {
        orders.addAll(PointOrder.ofCount(Layout.MEDIAPIPE33.count()));
      }
    }
    orders.removeIf(order -> wanted != null && order.layout() != wanted);
    return orders;
  }

  /**
   * A depth is negative somewhere or goes far beyond 1, and a place in a picture is not below 0.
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
          boolean last = Float.isNaN(values[at + 3]);
          scoreLike += last && values[at + 2] >= 0 && values[at + 2] <= HIGHEST_SCORE ? 1 : 0;
          inside += values[at] >= 0 && values[at + 1] >= 0 ? 1 : 0;
          sum += values[at + 2];
        }
      }
    }
    boolean saidFlat = NameWords.of(list).contains("2d");
    return scoreLike > 0.99 * points && sum > 0.1 * points && (saidFlat || inside > 0.8 * points);
  }

  private double mean(PointOrder order, boolean thirdIsScore, Function<float[], Double> measure) {
    return samples.stream()
        .filter(sample -> indexing != RawPoints.Indexing.LISTED || sample.count() == order.count())
        .mapToDouble(sample -> measure.apply(order.arrange(sample, thirdIsScore)))
        .filter(Double::isFinite)
        .average()
        .orElse(Double.NaN);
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

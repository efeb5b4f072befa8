package org.bonestream.detect;

import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.video.RgbImage;

/**
 * BlazePose's person detector (Bazarevsky et al., 2020): a single-shot detector of faces that also
 * predicts each body's circle, with weighted non-maximum suppression.
 */
final class PersonDetector implements AutoCloseable {
  private static final int INPUT_SIZE = 224;
  private static final int VALUES_PER_ANCHOR = 12;
  private static final double MIN_SCORE = 0.5;
  private static final double MIN_OVERLAP_OF_ONE_FACE = 0.3;

  /** Cells along a side, and anchors in a cell, of each of the model's grids. */
  private static final int[][] GRIDS = {{28, 2}, {14, 2}, {7, 6}};

  /** A face's place and width in pixels, and the crop of its body. */
  record FoundPerson(double faceX, double faceY, double faceWidth, Crop body) {}

  /**
   * The face's centre, width and height, then the hips and the top of the body's circle, all in
   * fractions of the input.
   */
  private record ScoredBox(double score, double[] values) {
    double overlap(ScoredBox other) {
      double intersection = 1;
      for (int axis = 0; axis < 2; axis++) {
        double high =
            Math.min(
                values[axis] + values[axis + 2] / 2,
                other.values[axis] + other.values[axis + 2] / 2);
        double low =
            Math.max(
                values[axis] - values[axis + 2] / 2,
                other.values[axis] - other.values[axis + 2] / 2);
        intersection *= Math.max(0, high - low);
      }
      return intersection
          / (values[2] * values[3] + other.values[2] * other.values[3] - intersection);
    }
  }

  private final TfLiteModel model;
  private final float[] input = new float[3 * INPUT_SIZE * INPUT_SIZE];

  PersonDetector(byte[] file) {
    model = new TfLiteModel(file);
  }

  /** The surest comes first. */
  List<FoundPerson> detect(RgbImage image, Crop area) {
    area.sample(image, INPUT_SIZE, -1, false, input);
    model.run(input);
    List<ScoredBox> boxes = boxes();
    List<FoundPerson> people = new ArrayList<>();
    while (!boxes.isEmpty()) {
      ScoredBox best = boxes.remove(0);
      List<ScoredBox> same =
          Stream.concat(
                  Stream.of(best),
                  boxes.stream().filter(box -> box.overlap(best) > MIN_OVERLAP_OF_ONE_FACE))
              .toList();
      boxes.removeAll(same);
      double total = same.stream().mapToDouble(ScoredBox::score).sum();
      double[] mean = new double[best.values.length];
      Arrays.setAll(
          mean, i -> same.stream().mapToDouble(box -> box.score * box.values[i]).sum() / total);
      people.add(
          new FoundPerson(
              area.x(mean[0], mean[1]),
              area.y(mean[0], mean[1]),
              area.side() * mean[2],
              Crop.ofBody(
                  area.x(mean[4], mean[5]),
                  area.y(mean[4], mean[5]),
                  area.x(mean[6], mean[7]),
                  area.y(mean[6], mean[7]))));
    }
    return people;
  }

  private List<ScoredBox> boxes() {
    FloatBuffer offsets = model.output(0);
    FloatBuffer logits = model.output(1);
    List<ScoredBox> boxes = new ArrayList<>();
    int anchor = 0;
    for (int[] grid : GRIDS) {
      for (int i = 0; i < grid[0] * grid[0] * grid[1]; i++, anchor++) {
        double score = TfLiteModel.sigmoid(logits.get(anchor));
        if (score >= MIN_SCORE) {
          int row = i / grid[1] / grid[0];
          int column = i / grid[1] % grid[0];
          double[] values = new double[8];
          for (int value = 0; value < values.length; value++) {
            boolean isSize = value == 2 || value == 3;
            values[value] =
                (double) offsets.get(VALUES_PER_ANCHOR * anchor + value) / INPUT_SIZE
                    + (isSize ? 0 : ((value % 2 == 0 ? column : row) + 0.5) / grid[0]);
          }
          boxes.add(new ScoredBox(score, values));
        }
      }
    }
    boxes.sort(Comparator.comparingDouble(ScoredBox::score).reversed());
    return boxes;
  }

  @Override
  public void close() {
    model.close();
  }
}

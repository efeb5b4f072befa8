package org.bonestream.fusion.camera;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.common.BadInputException;
import org.joml.Matrix3d;
import org.joml.Vector3d;

/**
 * Validates one camera's table in a calibration file, and builds the camera. The fields are in
 * OpenCV's terms:
 *
 * <ul>
 *   <li>"matrix" is the 3 by 3 camera matrix in pixels, row by row.
 *   <li>"rotation" is a Rodrigues vector or a row-major matrix, from world to camera space.
 *   <li>"translation" is the world's origin in camera space, in the file's length unit.
 *   <li>"size", "distortions" and "fisheye" are optional; see {@link Lens}.
 * </ul>
 *
 * @param location names the file and the camera in messages
 */
record CalibrationEntry(String location, JsonNode table) {
  /** How far an element of a matrix may be from its exact value, as files round to a few digits. */
  private static final double ROUNDING_TOLERANCE = 0.02;

  private static final double MAX_MAGNITUDE = 1e9;
  private static final int MAX_IMAGE_SIDE_PX = 100_000;

  Camera camera(String name) {
    return Camera.fromExtrinsics(name, lens(), rotation(), new Vector3d(numbers("translation", 3)));
  }

  private Lens lens() {
    double[] k = numbers("matrix", 9);
    if (!(k[0] > 0 && k[4] > 0)
        || k[3] != 0
        || k[6] != 0
        || k[7] != 0
        || Math.abs(k[8] - 1) > ROUNDING_TOLERANCE) {
      throw badInput(
          "matrix must be [[fx, skew, cx], [0, fy, cy], [0, 0, 1]] with fx and fy above 0");
    }
    double[] size = table.hasNonNull("size") ? numbers("size", 2) : new double[2];
    if (Math.min(size[0], size[1]) < 0 || Math.max(size[0], size[1]) > MAX_IMAGE_SIDE_PX) {
      throw badInput("size must be the picture's width and height in pixels");
    }
    boolean fisheye = table.path("fisheye").asBoolean(false);
    double[] distortion = table.hasNonNull("distortions") ? numbers("distortions") : new double[0];
    int supported = fisheye ? 4 : Lens.DISTORTION_COEFFICIENTS;
    if (Arrays.stream(distortion).skip(supported).anyMatch(value -> value != 0)) {
      throw badInput(
          "distortions has "
              + distortion.length
              + " numbers, and at most "
              + supported
              + " are supported");
    }
    int width = size[1] < 1 ? 0 : (int) size[0];
    return new Lens(width, (int) size[1], k[0], k[4], k[2], k[5], distortion, fisheye, true, k[1]);
  }

  private Matrix3d rotation() {
    double[] values = numbers("rotation", 3, 9);
    if (values.length == 3) {
      return Geometry.rotationMatrix(new Vector3d(values));
    }
    Matrix3d matrix = new Matrix3d().set(values).transpose();
    Matrix3d rotation = Geometry.nearestRotation(matrix);
    if (!rotation.equals(matrix, ROUNDING_TOLERANCE)) {
      throw badInput("rotation is a matrix that is not a rotation");
    }
    return rotation;
  }

  /** A field's numbers, however they are nested. If counts are given, there must be one of them. */
  private double[] numbers(String field, int... counts) {
    if (!table.hasNonNull(field)) {
      throw badInput(
          "has no "
              + field
              + (field.equals("matrix") ? "" : "; calibrate the cameras' places too"));
    }
    List<Double> values = new ArrayList<>();
    collect(field, table.get(field), values);
    if (counts.length > 0 && Arrays.stream(counts).noneMatch(count -> count == values.size())) {
      String expected = counts.length == 1 ? "" + counts[0] : counts[0] + " or " + counts[1];
      throw badInput(field + " has " + values.size() + " numbers, not " + expected);
    }
    return values.stream().mapToDouble(Double::doubleValue).toArray();
  }

  private void collect(String field, JsonNode node, List<Double> values) {
    if (node.isArray()) {
      node.forEach(item -> collect(field, item, values));
      return;
    }
    // YAML reads OpenCV's "1.e+03" as text.
    double value = node.isNumber() || node.isTextual() ? node.asDouble(Double.NaN) : Double.NaN;
    if (!(Math.abs(value) < MAX_MAGNITUDE)) {
      String text = node.toString();
      throw badInput(
          field
              + " holds "
              + text.substring(0, Math.min(40, text.length()))
              + ", which is not a usable number");
    }
    values.add(value);
  }

  private BadInputException badInput(String cause) {
    return new BadInputException(location + ": " + cause);
  }
}

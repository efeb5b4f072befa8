package org.bonestream.fusion;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.bonestream.fusion.camera.Observations;
import org.joml.Matrix3d;
import org.joml.Vector3d;

/**
 * Fuses frames while the cameras' poses are unknown. It passes one camera through for as long as
 * that one sees a person. Where the cameras give only world landmarks, it rotates them all into the
 * axes of the first camera that it followed, and averages them. Each rotation is the least-squares
 * fit over all frames so far (Kabsch 1976).
 */
final class UncalibratedFallback implements Stateful {
  /** The weight of a landmark whose visibility is 0, which the detector only guessed. */
  private static final double MIN_WEIGHT = 0.05;

  /** The running estimate of the rotation from one camera's axes to the common ones. */
  private static final class CameraAxes implements Stateful {
    private String camera;

    /** The cross-covariance: the weighted sum of common point times own point transposed. */
    private final Matrix3d covariance = new Matrix3d().zero();

    CameraAxes(String camera) {
      this.camera = camera;
    }

    @Override
    public void transfer(StateIo io) throws IOException {
      camera = io.text(camera);
      double[] values = covariance.get(new double[9]);
      io.numbers(values);
      covariance.set(values);
    }
  }

  private final List<CameraAxes> cameraAxes = new ArrayList<>();
  private String followed = "";

  void follow(String camera) {
    followed = camera;
  }

  Observation fuse(MultiViewFrame frame) {
    Observation lead = frame.observation(followed);
    if (lead == null || totalVisibility(lead) == 0) {
      lead = frame.observations().get(0);
      for (Observation observation : frame.observations()) {
        lead = totalVisibility(observation) > totalVisibility(lead) ? observation : lead;
      }
      followed = lead.camera();
    }
    if (Observations.showsPerson(lead) || !hasWorldLandmarks(lead)) {
      return lead.retimed(frame.timeUs());
    }
    return average(lead, frame);
  }

  private Observation average(Observation lead, MultiViewFrame frame) {
    CameraAxes leading = axes(lead.camera());
    if (leading.covariance.determinant() == 0) {
      leading.covariance.identity();
    }
    Matrix3d leadRotation = Geometry.nearestRotation(leading.covariance);
    Vector3d[] sums = Geometry.zeroVectors(Landmark.COUNT);
    double[] weights = new double[Landmark.COUNT];
    float[] visibility = new float[Landmark.COUNT];
    for (Observation observation : frame.observations()) {
      if (!hasWorldLandmarks(observation)) {
        continue;
      }
      Matrix3d covariance = axes(observation.camera()).covariance;
      for (int joint : LandmarkTree.JOINTS) {
        if (!observation.camera().equals(lead.camera())
            && observation.hasPoint(joint)
            && lead.hasPoint(joint)) {
          Vector3d common =
              leadRotation
                  .transform(point(lead, joint))
                  .mul(weight(lead, joint) * weight(observation, joint));
          Vector3d own = point(observation, joint);
          covariance.add(new Matrix3d(common, common, common).scale(own.x, own.y, own.z));
        }
      }
      Matrix3d rotation = Geometry.nearestRotation(covariance);
      for (int i = 0; i < Landmark.COUNT; i++) {
        if (observation.hasPoint(i)) {
          sums[i].fma(weight(observation, i), rotation.transform(point(observation, i)));
          weights[i] += weight(observation, i);
          visibility[i] = Math.max(visibility[i], observation.visibility()[i]);
        }
      }
    }
    float[] points = new float[3 * Landmark.COUNT];
    for (int at = 0; at < points.length; at++) {
      points[at] = (float) (sums[at / 3].get(at % 3) / weights[at / 3]);
    }
    return lead.withLandmarks(frame.timeUs(), points, lead.pixels(), visibility);
  }

  private CameraAxes axes(String camera) {
    for (CameraAxes axes : cameraAxes) {
      if (axes.camera.equals(camera)) {
        return axes;
      }
    }
    cameraAxes.add(new CameraAxes(camera));
    return cameraAxes.get(cameraAxes.size() - 1);
  }

  private static boolean hasWorldLandmarks(Observation observation) {
    return observation.origin() == Observation.Origin.HIPS
        && observation.depth() == Observation.Depth.DETECTED;
  }

  private static Vector3d point(Observation observation, int i) {
    return new Vector3d(
        observation.points()[3 * i],
        observation.points()[3 * i + 1],
        observation.points()[3 * i + 2]);
  }

  private static double weight(Observation observation, int landmark) {
    return MIN_WEIGHT + observation.visibility()[landmark];
  }

  private static double totalVisibility(Observation observation) {
    double sum = 0;
    for (int joint : LandmarkTree.JOINTS) {
      sum += observation.visibility()[joint];
    }
    return sum;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    followed = io.text(followed);
    io.list(cameraAxes, () -> new CameraAxes(""));
  }
}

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
 * Does without the cameras' places. It follows one camera for as long as that sees somebody. Where
 * cameras give only world landmarks, it turns them all into the axes of the first, and averages.
 */
final class UncalibratedFallback implements Stateful {
  /** What a landmark counts for that the detector only guessed. */
  private static final double GUESSED = 0.05;

  /** How one camera's axes lie in the common ones. */
  private static final class CameraAxes implements Stateful {
    private String camera;

    /** The sum of common point times own point transposed. */
    private final Matrix3d moments = new Matrix3d().zero();

    CameraAxes(String camera) {
      this.camera = camera;
    }

    @Override
    public void transfer(StateIo io) throws IOException {
      camera = io.text(camera);
      double[] values = moments.get(new double[9]);
      io.numbers(values);
      moments.set(values);
    }
  }

  private final List<CameraAxes> known = new ArrayList<>();
  private String followed = "";

  void follow(String camera) {
    followed = camera;
  }

  Observation fuse(MultiViewFrame moment) {
    Observation lead = moment.of(followed);
    if (lead == null || worth(lead) == 0) {
      lead = moment.frames().get(0);
      for (Observation frame : moment.frames()) {
        lead = worth(frame) > worth(lead) ? frame : lead;
      }
      followed = lead.camera();
    }
    if (Observations.showsSomebody(lead) || !hasOwnAxes(lead)) {
      return Observations.retimed(lead, moment.timeUs());
    }
    return average(lead, moment);
  }

  private Observation average(Observation lead, MultiViewFrame moment) {
    CameraAxes leading = axes(lead.camera());
    if (leading.moments.determinant() == 0) {
      leading.moments.identity();
    }
    Matrix3d leadTurn = Geometry.nearestRotation(leading.moments);
    Vector3d[] sums = Geometry.zeros(Landmark.COUNT);
    double[] weights = new double[Landmark.COUNT];
    float[] visibility = new float[Landmark.COUNT];
    for (Observation frame : moment.frames()) {
      if (!hasOwnAxes(frame)) {
        continue;
      }
      Matrix3d moments = axes(frame.camera()).moments;
      for (int joint : LandmarkTree.JOINTS) {
        if (!frame.camera().equals(lead.camera())
            && frame.hasPoint(joint)
            && lead.hasPoint(joint)) {
          Vector3d common =
              leadTurn
                  .transform(point(lead, joint))
                  .mul(weight(lead, joint) * weight(frame, joint));
          Vector3d own = point(frame, joint);
          moments.add(new Matrix3d(common, common, common).scale(own.x, own.y, own.z));
        }
      }
      Matrix3d turn = Geometry.nearestRotation(moments);
      for (int i = 0; i < Landmark.COUNT; i++) {
        if (frame.hasPoint(i)) {
          sums[i].fma(weight(frame, i), turn.transform(point(frame, i)));
          weights[i] += weight(frame, i);
          visibility[i] = Math.max(visibility[i], frame.visibility()[i]);
        }
      }
    }
    float[] points = new float[3 * Landmark.COUNT];
    for (int at = 0; at < points.length; at++) {
      points[at] = (float) (sums[at / 3].get(at % 3) / weights[at / 3]);
    }
    return Observations.with(lead, moment.timeUs(), points, lead.pixels(), visibility);
  }

  private CameraAxes axes(String camera) {
    for (CameraAxes axes : known) {
      if (axes.camera.equals(camera)) {
        return axes;
      }
    }
    known.add(new CameraAxes(camera));
    return known.get(known.size() - 1);
  }

  private static boolean hasOwnAxes(Observation frame) {
    return frame.origin() == Observation.Origin.HIPS && frame.depth() == Observation.Depth.DETECTED;
  }

  private static Vector3d point(Observation frame, int i) {
    return new Vector3d(
        frame.points()[3 * i], frame.points()[3 * i + 1], frame.points()[3 * i + 2]);
  }

  private static double weight(Observation frame, int landmark) {
    return GUESSED + frame.visibility()[landmark];
  }

  private static double worth(Observation frame) {
    double sum = 0;
    for (int joint : LandmarkTree.JOINTS) {
      sum += frame.visibility()[joint];
    }
    return sum;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    followed = io.text(followed);
    io.list(known, () -> new CameraAxes(""));
  }
}

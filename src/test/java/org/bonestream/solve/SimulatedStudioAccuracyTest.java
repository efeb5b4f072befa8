package org.bonestream.solve;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleFunction;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.SimulatedPerformer;
import org.bonestream.fusion.SimulatedStudio;
import org.bonestream.fusion.camera.CalibrationFiles;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.testing.InProcessConverter;
import org.joml.Vector3d;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Compares the finished animation from three simulated cameras with the motion that they were
 * shown. The limits are a little above the measured errors.
 */
class SimulatedStudioAccuracyTest {
  private static final int FRAMES = 150;

  /** A long bone: the bones whose origins are its two ends, and the landmarks there. */
  private record Limb(Bone from, Bone to, Landmark trueFrom, Landmark trueTo) {}

  private static final List<Limb> LIMBS =
      List.of(
          new Limb(Bone.LEFT_UPPER_LEG, Bone.LEFT_LOWER_LEG, Landmark.LEFT_HIP, Landmark.LEFT_KNEE),
          new Limb(Bone.LEFT_LOWER_LEG, Bone.LEFT_FOOT, Landmark.LEFT_KNEE, Landmark.LEFT_ANKLE),
          new Limb(
              Bone.LEFT_UPPER_ARM,
              Bone.LEFT_LOWER_ARM,
              Landmark.LEFT_SHOULDER,
              Landmark.LEFT_ELBOW),
          new Limb(Bone.LEFT_LOWER_ARM, Bone.LEFT_HAND, Landmark.LEFT_ELBOW, Landmark.LEFT_WRIST),
          new Limb(
              Bone.RIGHT_UPPER_LEG, Bone.RIGHT_LOWER_LEG, Landmark.RIGHT_HIP, Landmark.RIGHT_KNEE),
          new Limb(
              Bone.RIGHT_LOWER_LEG, Bone.RIGHT_FOOT, Landmark.RIGHT_KNEE, Landmark.RIGHT_ANKLE),
          new Limb(
              Bone.RIGHT_UPPER_ARM,
              Bone.RIGHT_LOWER_ARM,
              Landmark.RIGHT_SHOULDER,
              Landmark.RIGHT_ELBOW),
          new Limb(
              Bone.RIGHT_LOWER_ARM, Bone.RIGHT_HAND, Landmark.RIGHT_ELBOW, Landmark.RIGHT_WRIST));

  @TempDir Path folder;

  /** The performer stays on the spot, as foot locking would rightly bend legs whose feet slide. */
  @ParameterizedTest
  @CsvSource({"true, offline, 1.7", "true, live, 2.8", "false, offline, 1.7"})
  void limbsPointTheTrueWay(boolean calibrated, String smoothing, double maxDegrees)
      throws IOException {
    InProcessConverter.Take take =
        solve(SimulatedPerformer.DEFAULT::onTheSpot, calibrated, smoothing);
    DoubleSummaryStatistics degrees = new DoubleSummaryStatistics();
    for (Pose pose : take.poses()) {
      Vector3d[] solved = take.motion().skeleton().positions(pose);
      Vector3d[] truth = SimulatedPerformer.DEFAULT.onTheSpot(pose.timestampUs() / 1e6);
      for (Limb limb : LIMBS) {
        Vector3d found =
            new Vector3d(solved[limb.to().ordinal()]).sub(solved[limb.from().ordinal()]);
        Vector3d expected =
            new Vector3d(truth[limb.trueTo().ordinal()]).sub(truth[limb.trueFrom().ordinal()]);
        degrees.accept(Math.toDegrees(found.angle(expected)));
      }
    }
    assertThat(degrees.getAverage()).isLessThan(maxDegrees);
  }

  @ParameterizedTest
  @CsvSource({"true, offline, 0.04", "true, live, 0.042", "false, offline, 0.04"})
  void theRootFollowsTheTruePath(boolean calibrated, String smoothing, double maxMeters)
      throws IOException {
    List<Vector3d> errors = new ArrayList<>();
    for (Pose pose : solve(SimulatedPerformer.DEFAULT::at, calibrated, smoothing).poses()) {
      Vector3d[] truth = SimulatedPerformer.DEFAULT.at(pose.timestampUs() / 1e6);
      errors.add(new Vector3d(pose.root()).sub(LandmarkTree.midpoint(truth, Landmark.LEFT_HIP)));
    }
    // A self-calibrated world may have its origin anywhere on the floor.
    Vector3d origin = new Vector3d();
    if (!calibrated) {
      errors.forEach(error -> origin.add(error.x / FRAMES, 0, error.z / FRAMES));
    }
    assertThat(errors.stream().mapToDouble(origin::distance).average().orElseThrow())
        .isLessThan(maxMeters);
  }

  private InProcessConverter.Take solve(
      DoubleFunction<Vector3d[]> motion, boolean calibrated, String smoothing) throws IOException {
    SimulatedStudio studio = new SimulatedStudio(3);
    List<Frame> frames = new ArrayList<>();
    for (int i = 0; i < FRAMES; i++) {
      for (Camera camera : studio.calibration().cameras()) {
        Observation observation =
            studio.observe(camera, motion.apply(i / 30.0), Math.round(i * 1e6 / 30));
        // The simulated hips are exact, and the solver would raise MediaPipe's, which lie too low.
        frames.add(SimulatedStudio.asCocoFrame("performer", observation));
      }
    }
    List<String> flags = new ArrayList<>(List.of("--smoothing", smoothing));
    if (calibrated) {
      CalibrationFiles.write(studio.calibration(), folder.resolve("cameras.json"));
      flags.add("--calibration=" + folder.resolve("cameras.json"));
    }
    InProcessConverter.Take take =
        InProcessConverter.solve(frames, InProcessConverter.settings(flags.toArray(String[]::new)));
    assertThat(take.poses()).hasSize(FRAMES);
    return take;
  }
}

package org.bonestream.fusion;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.fusion.camera.Calibration;
import org.jspecify.annotations.Nullable;

/**
 * Fuses one performer's cameras as their frames arrive. Output strictly rises in time. While there
 * is only one camera its frames pass through as they are, and next to no state is kept.
 */
public final class LiveFusion implements Stateful {
  private final FusionSettings settings;
  private final @Nullable Calibration calibration;
  private @Nullable Observation lastPassed;
  private @Nullable LiveCameras cameras;

  public LiveFusion(FusionSettings settings, @Nullable Calibration calibration) {
    this.settings = settings;
    this.calibration = calibration;
  }

  /**
   * Takes an observation. Each camera's must come in time order, but cameras may interleave freely.
   */
  public void accept(Observation observation, Consumer<Observation> out) {
    if (cameras == null) {
      Observation last = lastPassed;
      // A calibration promises more cameras, so the very first frames wait for them.
      boolean alone =
          last == null
              ? calibration == null || calibration.names().size() < 2
              : last.camera().equals(observation.camera());
      if (alone) {
        passThrough(observation, out);
        return;
      }
      cameras = new LiveCameras(settings, calibration);
      if (last != null) {
        cameras.continueFrom(last);
      }
    }
    cameras.accept(observation, out);
    if (cameras.timedOutAlone()) {
      flush(out);
    }
  }

  /** Stops waiting for a camera. */
  public void cameraEnded(String camera, Consumer<Observation> out) {
    if (cameras != null) {
      cameras.cameraEnded(camera, out);
    }
  }

  /** Fuses every frame that is still waiting for a slow camera. */
  public void flush(Consumer<Observation> out) {
    if (cameras == null) {
      return;
    }
    List<Observation> held = cameras.held();
    if (held.isEmpty()) {
      cameras.flush(out);
    } else {
      cameras = null;
      held.forEach(each -> passThrough(each, out));
    }
  }

  /** Whether {@link #flush} would give anything. */
  public boolean isWaiting() {
    return cameras != null && cameras.isWaiting();
  }

  private void passThrough(Observation observation, Consumer<Observation> out) {
    if (lastPassed == null || observation.timestampUs() > lastPassed.timestampUs()) {
      lastPassed = observation;
      out.accept(observation);
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.versioned("live fusion", 2, this::transferFields);
  }

  private void transferFields(StateIo io) throws IOException {
    lastPassed = io.optional(lastPassed, Observation.CODEC);
    if (io.flag(cameras != null)) {
      cameras = cameras == null ? new LiveCameras(settings, calibration) : cameras;
      cameras.transfer(io);
    }
  }
}

package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.export.PoseWriter;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.LiveChain;
import org.bonestream.solve.SourceKind;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A take's live solve. Its filters hold nothing that the archive needs, so where their stored state
 * does not fit this build or its settings, or a solve fails, they start again and the take goes on.
 */
final class LivePoses implements Stateful {
  private static final Logger LOG = LoggerFactory.getLogger(LivePoses.class);
  private static final byte[] NOTHING = {};

  private String performer = "";
  private String name = "";
  private SourceKind kind = SourceKind.LANDMARKS;
  private long lastPoseUs = Long.MIN_VALUE;
  private boolean holding;
  private boolean failureLogged;

  /** Restored state, until the settings that it needs are at hand. */
  private byte[] saved = NOTHING;

  private @Nullable Filters filters;

  private record Filters(LiveChain chain, PoseWriter writer) implements Stateful {
    @Override
    public void transfer(StateIo io) throws IOException {
      chain.transfer(io);
      writer.transfer(io);
    }
  }

  /** What the poses call the take; empty before the first frame. */
  String name() {
    return name;
  }

  boolean hasPassed(long us) {
    return us <= lastPoseUs;
  }

  boolean isHolding() {
    return holding;
  }

  void accept(Frame frame, String givenName, SessionContext around) {
    if (name.isEmpty()) {
      performer = frame.performer();
      name = TakeNames.of(givenName, frame);
      kind = SourceKind.of(frame);
    }
    step(around, (solver, out) -> solver.accept(frame, out));
  }

  void cameraEnded(String camera, SessionContext around) {
    step(around, (solver, out) -> solver.cameraEnded(camera, out));
  }

  void flush(SessionContext around) {
    if (holding) {
      step(around, LiveChain::flush);
    }
  }

  private void step(SessionContext around, BiConsumer<LiveChain, Consumer<Pose>> action) {
    if (!around.isLive() || name.isEmpty()) {
      holding = false;
      return;
    }
    // Poses go out afterwards, so that a failure downstream is not taken for the solver's.
    List<byte[]> messages = new ArrayList<>(2);
    Filters now = filters(around);
    long start = System.nanoTime();
    try {
      action.accept(
          now.chain,
          pose -> {
            if (!hasPassed(pose.timestampUs())) {
              lastPoseUs = pose.timestampUs();
              messages.add(now.writer.message(performer, name, pose, now.chain.skeleton()));
            }
          });
      holding = now.chain.isHolding();
    } catch (RuntimeException e) {
      startAgain(e);
    }
    around.solved(System.nanoTime() - start);
    messages.forEach(message -> around.pose(performer, message));
  }

  private Filters filters(SessionContext around) {
    if (saved.length > 0) {
      try {
        filters = StateIo.restore(fresh(around), saved);
      } catch (IOException | RuntimeException e) {
        startAgain(e);
      }
      saved = NOTHING;
    }
    if (filters == null) {
      filters = fresh(around);
    }
    return filters;
  }

  private Filters fresh(SessionContext around) {
    return new Filters(new LiveChain(around.solving(), kind), around.exporter().poseWriter());
  }

  private void startAgain(Exception cause) {
    if (!failureLogged) {
      LOG.warn("The live solve of {}, {} starts again", performer, name, cause);
    }
    failureLogged = true;
    filters = null;
    holding = false;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    performer = io.text(performer);
    name = io.text(name);
    kind = SourceKind.valueOf(io.text(kind.name()));
    lastPoseUs = io.longInteger(lastPoseUs);
    holding = io.flag(holding);
    failureLogged = io.flag(failureLogged);
    byte[] bytes = io.bytes(filters == null ? saved : StateIo.save(filters));
    if (io.isReading()) {
      saved = bytes;
    }
  }
}

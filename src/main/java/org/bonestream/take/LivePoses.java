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

  void accept(Frame frame, String givenName, SessionContext context) {
    if (name.isEmpty()) {
      performer = frame.performer();
      name = TakeNames.of(givenName, frame);
      kind = SourceKind.of(frame);
    }
    step(context, (solver, out) -> solver.accept(frame, out));
  }

  void cameraEnded(String camera, SessionContext context) {
    step(context, (solver, out) -> solver.cameraEnded(camera, out));
  }

  void flush(SessionContext context) {
    if (holding) {
      step(context, LiveChain::flush);
    }
  }

  private void step(SessionContext context, BiConsumer<LiveChain, Consumer<Pose>> action) {
    if (!context.isLive() || name.isEmpty()) {
      holding = false;
      return;
    }
    // Poses go out afterwards, so that a failure downstream is not taken for the solver's.
    List<byte[]> messages = new ArrayList<>(2);
    Filters now = filters(context);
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
      reset(e);
    }
    context.countSolveTime(System.nanoTime() - start);
    messages.forEach(message -> context.pose(performer, message));
  }

  private Filters filters(SessionContext context) {
    if (saved.length > 0) {
      try {
        filters = StateIo.restore(fresh(context), saved);
      } catch (IOException | RuntimeException e) {
        reset(e);
      }
      saved = NOTHING;
    }
    if (filters == null) {
      filters = fresh(context);
    }
    return filters;
  }

  private Filters fresh(SessionContext context) {
    return new Filters(new LiveChain(context.solveConfig(), kind), context.exporter().poseWriter());
  }

  private void reset(Exception cause) {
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

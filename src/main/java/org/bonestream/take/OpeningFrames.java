package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.bonestream.capture.Frame;
import org.bonestream.capture.TimestampUnits;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.take.SessionContext.Timing;
import org.jspecify.annotations.Nullable;

/**
 * A camera's first frames in a take. They are not stored until their timestamps have proved
 * plausible, so that they can still be rejected.
 */
final class OpeningFrames implements Stateful {
  private static final int CONFIRMING_FRAMES = 3;

  /** After a reject so many stay, so that the last few frames of a stream are judged too. */
  private static final int KEPT_FRAMES = 2;

  private final List<ReceivedFrame> frames = new ArrayList<>();

  /** Of the first of the frames, which have gone to the live solve. */
  private final List<Timing> timings = new ArrayList<>();

  private int copies;
  private boolean confirmed;

  /** Why the timestamps are in the wrong unit, if later frames have shown that. */
  private String wrongUnit = "";

  boolean isConfirmed() {
    return confirmed;
  }

  void confirm() {
    confirmed = true;
    frames.clear();
    timings.clear();
    copies = 0;
  }

  /**
   * Takes a frame in. Returns whether there are now enough to {@link #store} them.
   *
   * @param live passes a frame to the live solve
   */
  boolean add(ReceivedFrame received, Function<Frame, Timing> live, SessionContext context) {
    if (frames.stream().anyMatch(each -> Arrays.equals(each.encoded(), received.encoded()))) {
      copies++;
      return false;
    }
    frames.add(received);
    String tooDense = tooDense();
    if (tooDense == null) {
      if (!wrongUnit.isEmpty()) {
        // The sender has put its unit right, and it took two steps to see that.
        reject(Math.max(0, frames.size() - KEPT_FRAMES), wrongUnit, context);
        wrongUnit = "";
      }
      while (timings.size() < frames.size()) {
        timings.add(live.apply(frames.get(timings.size()).frame()));
      }
      return frames.size() >= CONFIRMING_FRAMES;
    }
    if (frames.size() >= TimestampUnits.CONCLUSIVE_FRAMES) {
      wrongUnit = tooDense;
      reject(frames.size() - KEPT_FRAMES, tooDense, context);
    }
    return false;
  }

  long[] timestamps() {
    return frames.stream().mapToLong(each -> each.frame().timestampUs()).toArray();
  }

  /** Why the frames cannot be used if no more follow; empty if they can. */
  String wrongUnit() {
    return wrongUnit.isEmpty() ? Objects.requireNonNullElse(tooDense(), "") : wrongUnit;
  }

  void setWrongUnit(String cause) {
    wrongUnit = confirmed ? "" : cause;
  }

  private @Nullable String tooDense() {
    return TimestampUnits.tooDense(timestamps());
  }

  void store(BiConsumer<ReceivedFrame, Timing> store) {
    for (int i = 0; i < frames.size(); i++) {
      store.accept(frames.get(i), i < timings.size() ? timings.get(i) : Timing.LATE);
    }
    // Copies are only counted, so any frame can stand for them.
    for (int i = 0; i < copies; i++) {
      store.accept(frames.get(0), Timing.DUPLICATE);
    }
    confirm();
  }

  void rejectAll(String cause, SessionContext context) {
    reject(frames.size(), cause, context);
  }

  private void reject(int count, String cause, SessionContext context) {
    frames.subList(0, count).forEach(each -> context.reject(each.rejected(cause)));
    frames.subList(0, count).clear();
    timings.subList(0, Math.min(count, timings.size())).clear();
    copies = 0;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    confirmed = io.flag(confirmed);
    copies = io.integer(copies);
    wrongUnit = io.text(wrongUnit);
    io.values(frames, ReceivedFrame.CODEC);
    io.values(timings, Codec.ofEnum(Timing.class));
  }
}

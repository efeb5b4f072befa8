package org.bonestream.input.raw;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.jspecify.annotations.Nullable;

/** One camera's frames, in the order of their times. */
public interface FrameSource {
  /** The next frame, or null at the end. */
  @Nullable Frame next();

  /** Merges the frames of all sources, the earliest first, and returns how many there were. */
  static long merge(List<? extends FrameSource> sources, Consumer<Frame> out) {
    @Nullable Frame[] heads = new Frame[sources.size()];
    long[] times = new long[sources.size()];
    String[] takes = new String[sources.size()];
    int[] takesEnded = new int[sources.size()];
    Arrays.fill(times, Long.MIN_VALUE);
    Arrays.setAll(heads, i -> sources.get(i).next());
    for (long count = 0; ; count++) {
      int first = -1;
      for (int i = 0; i < heads.length; i++) {
        Frame head = heads[i];
        if (head == null) {
          continue;
        }
        // An end message keeps the time of the frame before it, so it is emitted at once.
        if (!head.isEnd()) {
          // A camera whose clock starts again for its next take waits for the others to finish.
          boolean restarted = head.timestampUs() < times[i] && !head.take().equals(takes[i]);
          takesEnded[i] += restarted ? 1 : 0;
          times[i] = head.timestampUs();
          takes[i] = head.take();
        }
        if (first < 0
            || takesEnded[i] < takesEnded[first]
            || (takesEnded[i] == takesEnded[first] && times[i] < times[first])) {
          first = i;
        }
      }
      if (first < 0) {
        return count;
      }
      out.accept(Objects.requireNonNull(heads[first]));
      heads[first] = sources.get(first).next();
    }
  }
}

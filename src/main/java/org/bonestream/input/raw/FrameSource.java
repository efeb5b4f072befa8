package org.bonestream.input.raw;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.jspecify.annotations.Nullable;

/** One camera's frames, in the order of their times. */
public interface FrameSource {
  /** Null at the end. */
  @Nullable Frame next();

  /** Sends on the frames of all feeds, the earliest first. Returns how many there were. */
  static long merge(List<? extends FrameSource> feeds, Consumer<Frame> out) {
    @Nullable Frame[] heads = new Frame[feeds.size()];
    long[] times = new long[feeds.size()];
    String[] takes = new String[feeds.size()];
    int[] takesEnded = new int[feeds.size()];
    Arrays.fill(times, Long.MIN_VALUE);
    Arrays.setAll(heads, i -> feeds.get(i).next());
    for (long count = 0; ; count++) {
      int first = -1;
      for (int i = 0; i < heads.length; i++) {
        Frame head = heads[i];
        if (head == null) {
          continue;
        }
        // An end message keeps the time of the frame before it, so it goes on at once.
        if (!head.isEnd()) {
          // A camera whose clock starts again for its next take waits for the others to finish.
          boolean again = head.timestampUs() < times[i] && !head.take().equals(takes[i]);
          takesEnded[i] += again ? 1 : 0;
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
      heads[first] = feeds.get(first).next();
    }
  }
}

package org.bonestream.video;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOInterruptCB;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.Pointer;

/**
 * FFmpeg's interrupt callback for one live source. It ends a wait that is cancelled or lasts too
 * long, and keeps the source to its first connection.
 */
final class IoInterrupt implements AutoCloseable {
  private static final long OPEN_TIMEOUT_NANOS = 10_000_000_000L;
  private static final long READ_TIMEOUT_NANOS = 5_000_000_000L;

  /** By the address of their format context. */
  private static final Map<Long, IoInterrupt> OPEN = new ConcurrentHashMap<>();

  /** All sources share one, since JavaCPP allows only ten callbacks of a type. */
  private static final AVIOInterruptCB.Callback_Pointer CALLBACK =
      new AVIOInterruptCB.Callback_Pointer() {
        @Override
        public int call(Pointer context) {
          IoInterrupt interrupt = OPEN.get(context.address());
          if (interrupt == null) {
            return 0;
          }
          interrupt.forbidFurtherConnections();
          return interrupt.isDue() ? 1 : 0;
        }
      };

  private final AVFormatContext format;
  private final long address;
  private final BooleanSupplier cancelled;
  private long deadlineNanos = System.nanoTime() + OPEN_TIMEOUT_NANOS;
  private boolean connected;

  IoInterrupt(AVFormatContext format, BooleanSupplier cancelled) {
    this.format = format;
    this.cancelled = cancelled;
    address = format.address();
    OPEN.put(address, this);
    format.interrupt_callback().callback(CALLBACK).opaque(format);
    // A camera then gives EAGAIN when it has no image, where it would block past any interrupt.
    format.flags(format.flags() | AVFormatContext.AVFMT_FLAG_NONBLOCK);
  }

  /**
   * FFmpeg follows an RTSP redirect to any host, and has no option against that. It first calls
   * back while it connects, when that connection has its own copy of the whitelist. Emptying the
   * whitelist then refuses every later one.
   */
  private void forbidFurtherConnections() {
    if (!connected) {
      connected = true;
      avutil.av_opt_set(format, "protocol_whitelist", "none", 0);
    }
  }

  void restartTimeout() {
    deadlineNanos = System.nanoTime() + READ_TIMEOUT_NANOS;
  }

  boolean isDue() {
    return cancelled.getAsBoolean() || System.nanoTime() - deadlineNanos > 0;
  }

  @Override
  public void close() {
    OPEN.remove(address, this);
  }
}

package org.bonestream.video;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.bonestream.common.BadInputException;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/**
 * Gives the newest image of a live source, and skips those that its caller was too slow for. A
 * thread of its own only takes packets in, so their times of arrival are true however long decoding
 * and detection take.
 */
public final class LiveDecoder implements AutoCloseable {
  /** A backlog of so many packets before a keyframe is dropped without being decoded. */
  private static final int MAX_BACKLOG_PACKETS = 15;

  private static final long PACING_STEP_US = 50_000;

  private final boolean isFile;
  private final BooleanSupplier cancelled;
  private final Demuxer demuxer;
  private final PacketDecoder decoder;
  private final StreamClock streamClock = new StreamClock();

  /** Their timestamps are in microseconds on the caller's clock. Empty marks the end. */
  private final BlockingQueue<Optional<AVPacket>> packets = new LinkedBlockingQueue<>();

  private @Nullable Thread reader;
  private volatile boolean closed;
  private boolean ended;
  private long lastUs = Long.MIN_VALUE;
  private long skipped;

  /** Opens the source, or throws {@link BadInputException}. Cancelling it ends every wait. */
  public LiveDecoder(LiveSource source, BooleanSupplier cancelled) {
    isFile = source.file().isPresent();
    this.cancelled = () -> closed || cancelled.getAsBoolean();
    demuxer = source.open(this.cancelled);
    decoder = new PacketDecoder(demuxer);
  }

  /**
   * Starts to take packets in.
   *
   * @param clockUs the clock of the images' timestamps
   * @param startUs the time on it of a file's first image
   */
  public void start(LongSupplier clockUs, long startUs) {
    reader =
        new Thread(
            () -> {
              try {
                if (isFile) {
                  readFile(clockUs, startUs);
                } else {
                  readStream(clockUs);
                }
              } finally {
                packets.add(Optional.empty());
              }
            },
            "read " + demuxer.label);
    reader.setDaemon(true);
    reader.start();
  }

  private boolean advance() {
    while (!cancelled.getAsBoolean() && demuxer.advance()) {
      if (demuxer.isAtVideo()) {
        return true;
      }
    }
    return false;
  }

  private void readFile(LongSupplier clockUs, long startUs) {
    AVPacket packet = demuxer.packet;
    long offsetUs = 0;
    boolean begun = false;
    while (advance()) {
      long us = Demuxer.microseconds(packet.pts(), demuxer.stream);
      // An edit list hides the first images of a trimmed clip, which must still be decoded.
      if (!begun && (packet.flags() & avcodec.AV_PKT_FLAG_DISCARD) == 0) {
        begun = true;
        offsetUs = startUs - us;
      }
      if (begun && packet.dts() != avutil.AV_NOPTS_VALUE) {
        long dueUs = offsetUs + Demuxer.microseconds(packet.dts(), demuxer.stream);
        while (clockUs.getAsLong() < dueUs && !cancelled.getAsBoolean()) {
          LockSupport.parkNanos(1000 * Math.min(PACING_STEP_US, dueUs - clockUs.getAsLong()));
        }
      }
      enqueue(offsetUs + us);
    }
  }

  private void readStream(LongSupplier clockUs) {
    AVPacket packet = demuxer.packet;
    boolean begun = false;
    while (advance()) {
      long nowUs = clockUs.getAsLong();
      long us =
          packet.pts() == avutil.AV_NOPTS_VALUE
              ? nowUs
              : streamClock.toLocalUs(Demuxer.microseconds(packet.pts(), demuxer.stream), nowUs);
      // Before the first keyframe, some decoders give grey images.
      begun |= isKeyframe(packet);
      if (begun) {
        enqueue(us);
      }
    }
  }

  private void enqueue(long us) {
    packets.add(
        Optional.of(avcodec.av_packet_clone(demuxer.packet).pts(us).dts(avutil.AV_NOPTS_VALUE)));
  }

  /**
   * Waits for an image that is later than the last. Returns null at a file's end and once it is
   * cancelled. Throws {@link BadInputException} when a stream or a camera has gone away.
   */
  public @Nullable RgbImage next() throws InterruptedException {
    while (!cancelled.getAsBoolean()) {
      boolean draining = ended;
      if (draining ? decoder.receive() : decodeBacklog()) {
        if (decoder.timestamp() > lastUs) {
          lastUs = decoder.timestamp();
          return decoder.image(lastUs);
        }
        skipped++;
      } else if (draining && isFile) {
        return null;
      } else if (draining) {
        throw demuxer.loss();
      }
    }
    return null;
  }

  /** Decodes up to the newest packet, and returns whether that gave an image. */
  private boolean decodeBacklog() throws InterruptedException {
    List<Optional<AVPacket>> taken = new ArrayList<>(List.of(packets.take()));
    packets.drainTo(taken);
    List<AVPacket> backlog = taken.stream().flatMap(Optional::stream).toList();
    int first = firstNeeded(backlog);
    int images = 0;
    for (AVPacket packet : backlog.subList(first, backlog.size())) {
      decoder.send(packet);
      while (decoder.receive()) {
        images++;
      }
    }
    skipped += first + Math.max(0, images - 1);
    backlog.forEach(avcodec::av_packet_free);
    if (backlog.size() < taken.size()) {
      ended = true;
      decoder.send(null);
    }
    return images > 0;
  }

  /**
   * Where decoding can start. If every packet is a keyframe, as from a webcam, only the last is
   * needed. Otherwise a jump loses the images that the decoder holds back, so it must be worth it.
   */
  private int firstNeeded(List<AVPacket> backlog) {
    if (backlog.stream().allMatch(LiveDecoder::isKeyframe)) {
      return Math.max(0, backlog.size() - 1);
    }
    for (int at = backlog.size() - 1; at >= MAX_BACKLOG_PACKETS; at--) {
      if (isKeyframe(backlog.get(at))) {
        decoder.flush();
        return at;
      }
    }
    return 0;
  }

  private static boolean isKeyframe(AVPacket packet) {
    return (packet.flags() & avcodec.AV_PKT_FLAG_KEY) != 0;
  }

  /** How many images {@link #next} has passed over. */
  public long skipped() {
    return skipped;
  }

  @Override
  public void close() {
    closed = true;
    boolean interrupted = false;
    // The demuxer cannot be freed under its reader, whatever happens.
    while (reader != null && reader.isAlive()) {
      try {
        reader.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    // A camera's packets point into its driver's buffers, so they go first.
    packets.forEach(packet -> packet.ifPresent(avcodec::av_packet_free));
    decoder.close();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}

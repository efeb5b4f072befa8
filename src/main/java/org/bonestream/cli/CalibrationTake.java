package org.bonestream.cli;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.common.state.Spool;
import org.bonestream.input.RecordingSink;
import org.bonestream.message.Reject;
import org.bonestream.take.FrameCodec;

/** Collects what recordings hold, and picks the take to calibrate from, in bounded memory. */
final class CalibrationTake implements RecordingSink, AutoCloseable {
  private static final int SHOWN_REJECTS = 20;
  private static final int MAX_CAMERAS = 64;

  private record TakeKey(String performer, String take) {}

  private record Head(Frame frame, Iterator<Frame> rest) {}

  private static final class FrameCounts {
    final Set<String> cameras = new TreeSet<>();
    long frames;
  }

  private final Consumer<String> err;
  private final Spool<Frame> all = new Spool<>(FrameCodec.CODEC);
  private final Spool<Frame> ordered = new Spool<>(FrameCodec.CODEC);
  private final Map<String, Spool<Frame>> byCamera = new TreeMap<>();
  private final Map<TakeKey, FrameCounts> takes = new LinkedHashMap<>();
  private final Findings shown = new Findings();
  private long rejects;

  CalibrationTake(Consumer<String> err) {
    this.err = err;
  }

  @Override
  public void frame(Frame frame) {
    if (frame.data() instanceof Frame.Landmarks) {
      FrameCounts counts = takes.computeIfAbsent(key(frame), key -> new FrameCounts());
      if (counts.cameras.add(frame.camera()) && counts.cameras.size() > MAX_CAMERAS) {
        throw new BadInputException(frame.performer() + ": has over " + MAX_CAMERAS + " cameras");
      }
      counts.frames++;
      all.add(frame);
    }
  }

  @Override
  public void reject(Reject reject) {
    if (++rejects <= SHOWN_REJECTS) {
      err.accept("rejected: " + reject.source() + ": " + reject.cause());
    }
  }

  @Override
  public void note(String note) {
    if (shown.note(note)) {
      err.accept(note);
    }
  }

  @Override
  public void warn(String warning) {
    if (shown.warn(warning)) {
      err.accept("warning: " + warning);
    }
  }

  boolean hasRejects() {
    return rejects > 0;
  }

  /** The longest take among those with the most cameras, in time order. Call it once. */
  Iterable<Frame> choose() {
    TakeKey chosen =
        takes.entrySet().stream()
            .max(
                Map.Entry.comparingByValue(
                    Comparator.<FrameCounts>comparingInt(counts -> counts.cameras.size())
                        .thenComparingLong(counts -> counts.frames)))
            .orElseThrow(() -> new BadInputException("the input holds no landmarks"))
            .getKey();
    if (takes.size() > 1) {
      note(
          "the input holds "
              + takes.size()
              + " takes, of which one is used: "
              + (chosen.performer() + " " + chosen.take()).strip()
              + " (--cameras together reads a folder's files as views of one take)");
    }
    Map<String, Long> lastUs = new TreeMap<>();
    for (Frame frame : all) {
      if (key(frame).equals(chosen)
          && frame.timestampUs() > lastUs.getOrDefault(frame.camera(), Long.MIN_VALUE)) {
        lastUs.put(frame.camera(), frame.timestampUs());
        byCamera
            .computeIfAbsent(frame.camera(), camera -> new Spool<>(FrameCodec.CODEC))
            .add(frame);
      }
    }
    merge(new ArrayList<>(byCamera.values()));
    return ordered;
  }

  private void merge(List<Spool<Frame>> cameras) {
    PriorityQueue<Head> heads =
        new PriorityQueue<>(
            Comparator.comparing(
                Head::frame,
                Comparator.comparingLong(Frame::timestampUs).thenComparing(Frame::camera)));
    for (Spool<Frame> camera : cameras) {
      Iterator<Frame> frames = camera.iterator();
      heads.add(new Head(frames.next(), frames));
    }
    for (Head head = heads.poll(); head != null; head = heads.poll()) {
      ordered.add(head.frame());
      if (head.rest().hasNext()) {
        heads.add(new Head(head.rest().next(), head.rest()));
      }
    }
  }

  private static TakeKey key(Frame frame) {
    return new TakeKey(frame.performer(), frame.take());
  }

  @Override
  public void close() {
    all.close();
    ordered.close();
    byCamera.values().forEach(Spool::close);
  }
}

package org.bonestream.job.archive;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.take.EndReason;
import org.bonestream.take.OpenTake;
import org.bonestream.take.StagedChunks;

/** A take that waits for its files. */
public final class EndedTake implements Stateful {
  final StagedChunks staged;
  final List<String> warnings = new ArrayList<>();
  String key = "";
  String name = "";
  String liveName = "";
  String endedBy = "";
  private String expectedName = "";

  /** The {@link Chunk} of the frames that were never staged. */
  byte[] tail = {};

  /** The span of the frames' timestamps; it is empty in a take that version 1 ended. */
  long earliestUs = Long.MAX_VALUE;

  long latestUs = Long.MIN_VALUE;

  private EndedTake(StagedChunks staged) {
    this.staged = staged;
  }

  /** {@code key} is the one that its frames were keyed by. */
  public EndedTake(String key, OpenTake take, EndReason reason, Chunk tail) {
    this(take.staged());
    this.key = key;
    name = take.name();
    liveName = take.liveName();
    expectedName = take.expectedName();
    endedBy = reason.label();
    warnings.addAll(take.warnings());
    this.tail = tail.toBytes();
    earliestUs = take.earliestUs();
    latestUs = take.latestUs();
  }

  public static EndedTake fromBytes(byte[] bytes) throws IOException {
    return StateIo.restore(new EndedTake(new StagedChunks("")), bytes);
  }

  public String key() {
    return key;
  }

  /** See {@link OpenTake#expectedName}. */
  public String expectedName() {
    return expectedName;
  }

  public String liveName() {
    return liveName;
  }

  public StagedChunks staged() {
    return staged;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.versioned("an ended take", 2, this::transferFields);
  }

  private void transferFields(StateIo io) throws IOException {
    key = io.text(key);
    name = io.text(name);
    liveName = io.text(liveName);
    endedBy = io.text(endedBy);
    io.values(warnings, Codec.TEXT);
    staged.transfer(io);
    tail = io.bytes(tail);
    if (io.since(2)) {
      earliestUs = io.longInteger(earliestUs);
      latestUs = io.longInteger(latestUs);
      expectedName = io.text(expectedName);
    } else {
      expectedName = name.isEmpty() ? liveName : name;
    }
  }
}

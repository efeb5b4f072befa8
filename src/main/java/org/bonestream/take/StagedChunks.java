package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/** Where a take's earlier frames are, once they have left the job's state. */
public final class StagedChunks implements Stateful {
  /**
   * The chunks that one task wrote between two restores. Their names hold the writer, so that a
   * task that Flink believes dead cannot overwrite its successor's.
   *
   * @param folder the staging folder at that time
   */
  public record ChunkRun(String folder, long writer, int chunks) {
    static final Codec<ChunkRun> CODEC =
        new Codec<>() {
          @Override
          public void write(ChunkRun run, StateIo io) throws IOException {
            io.text(run.folder);
            io.longInteger(run.writer);
            io.integer(run.chunks);
          }

          @Override
          public ChunkRun read(StateIo io) throws IOException {
            return new ChunkRun(io.text(""), io.longInteger(0), io.integer(0));
          }
        };
  }

  private final List<ChunkRun> runs = new ArrayList<>();
  private String id;
  private int framesInState;

  public StagedChunks(String id) {
    this.id = id;
  }

  /** The same when a take is read again after a restore, so that its folder is cleared with it. */
  public String id() {
    return id;
  }

  public List<ChunkRun> runs() {
    return runs;
  }

  public int chunks() {
    return runs.stream().mapToInt(ChunkRun::chunks).sum();
  }

  /** Counts one more frame that is not yet staged. */
  public void addFrame() {
    framesInState++;
  }

  public int framesInState() {
    return framesInState;
  }

  /** Notes that the oldest frames in state are now staged, as one more chunk. */
  public void addChunk(String folder, long writer, int frames) {
    int chunks = 1;
    if (!runs.isEmpty() && runs.get(runs.size() - 1).writer == writer) {
      chunks += runs.remove(runs.size() - 1).chunks;
    }
    runs.add(new ChunkRun(folder, writer, chunks));
    framesInState -= frames;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    id = io.text(id);
    framesInState = io.integer(framesInState);
    io.values(runs, ChunkRun.CODEC);
  }
}

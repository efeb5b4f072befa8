package org.bonestream.job;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.flink.api.common.typeutils.SimpleTypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.base.TypeSerializerSingleton;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.bonestream.common.state.StateIo;

/**
 * Stores a performer's state. The bytes carry their own versions, so the snapshot has nothing to
 * compare. Savepoints name the snapshot's class: it must not be renamed or moved.
 */
public final class PerformerSerializer extends TypeSerializerSingleton<PerformerState> {
  private static final long serialVersionUID = 1;

  @Override
  public boolean isImmutableType() {
    return false;
  }

  @Override
  public PerformerState createInstance() {
    return new PerformerState();
  }

  @Override
  public PerformerState copy(PerformerState from) {
    try {
      return StateIo.restore(new PerformerState(), StateIo.save(from));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public PerformerState copy(PerformerState from, PerformerState reuse) {
    return copy(from);
  }

  @Override
  public void copy(DataInputView source, DataOutputView target) throws IOException {
    serialize(deserialize(source), target);
  }

  @Override
  public int getLength() {
    return -1;
  }

  @Override
  public void serialize(PerformerState performer, DataOutputView target) throws IOException {
    performer.transfer(StateIo.writing(target));
  }

  @Override
  public PerformerState deserialize(DataInputView source) throws IOException {
    PerformerState performer = new PerformerState();
    performer.transfer(StateIo.reading(source));
    return performer;
  }

  @Override
  public PerformerState deserialize(PerformerState reuse, DataInputView source) throws IOException {
    return deserialize(source);
  }

  @Override
  public TypeSerializerSnapshot<PerformerState> snapshotConfiguration() {
    return new Snapshot();
  }

  /** What a savepoint says of this serializer. */
  public static final class Snapshot extends SimpleTypeSerializerSnapshot<PerformerState> {
    public Snapshot() {
      super(PerformerSerializer::new);
    }
  }
}

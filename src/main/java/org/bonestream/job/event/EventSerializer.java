package org.bonestream.job.event;

import java.io.IOException;
import java.util.List;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.apache.flink.types.StringValue;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.job.archive.Archive;
import org.bonestream.job.archive.EndedTake;
import org.bonestream.job.event.InputEvent.FrameRead;
import org.bonestream.job.event.InputEvent.GapNotice;
import org.bonestream.job.event.InputEvent.RecordingEnded;
import org.bonestream.job.event.OutputEvent.PerformerFinished;
import org.bonestream.job.event.OutputEvent.PoseSolved;
import org.bonestream.job.event.OutputEvent.TakeEnded;
import org.bonestream.job.event.OutputEvent.TakePublished;
import org.bonestream.job.event.OutputEvent.TaskProblem;
import org.bonestream.job.event.PassedOnEvent.ReadProgress;
import org.bonestream.job.event.PassedOnEvent.Rejected;
import org.bonestream.job.event.SourceEvent.CaughtUp;
import org.bonestream.job.event.SourceEvent.GapFound;
import org.bonestream.job.event.SourceEvent.KafkaMessage;
import org.bonestream.message.Json;
import org.bonestream.message.Reject;
import org.bonestream.take.LogPosition;
import org.bonestream.take.ReceivedFrame;
import org.jspecify.annotations.Nullable;

/**
 * The form in which events cross the network. A savepoint holds no events, so this form may change
 * between releases.
 */
final class EventSerializer<T extends Event> extends TypeSerializer<T> {
  private static final long serialVersionUID = 1;
  private static final byte[] EMPTY = {};

  /** How one class of event is written after its key, and read again. */
  private record EventForm<E extends Event>(
      Class<E> type, FieldWriter<E> writer, FieldReader<E> reader) {
    void write(Event event, StateIo io) throws IOException {
      writer.write(type.cast(event), io);
    }
  }

  private interface FieldWriter<E> {
    void write(E event, StateIo io) throws IOException;
  }

  private interface FieldReader<E> {
    E read(String key, StateIo io) throws IOException;
  }

  /** The commonest come first, since writing searches this list. */
  private static final List<EventForm<?>> FORMS =
      List.of(
          new EventForm<>(
              FrameRead.class,
              (event, io) -> {
                ReceivedFrame.CODEC.write(event.received(), io);
                LogPosition.CODEC.write(event.position(), io);
              },
              (key, io) ->
                  new FrameRead(key, ReceivedFrame.CODEC.read(io), LogPosition.CODEC.read(io))),
          new EventForm<>(
              PoseSolved.class,
              (event, io) -> io.bytes(event.message()),
              (key, io) -> new PoseSolved(key, io.bytes(EMPTY))),
          new EventForm<>(
              KafkaMessage.class,
              (event, io) -> {
                io.text(event.source());
                LogPosition.CODEC.write(event.position(), io);
                io.optional(event.value(), Codec.BYTES);
              },
              (key, io) ->
                  new KafkaMessage(
                      key,
                      io.text(""),
                      LogPosition.CODEC.read(io),
                      io.optional(null, Codec.BYTES))),
          new EventForm<>(
              CaughtUp.class,
              (event, io) -> io.longInteger(event.timeMs()),
              (key, io) -> new CaughtUp(io.longInteger(0))),
          new EventForm<>(
              RecordingEnded.class,
              (event, io) -> io.flag(event.discard()),
              (key, io) -> new RecordingEnded(key, io.flag(false))),
          new EventForm<>(
              Rejected.class,
              (event, io) -> io.bytes(event.reject().toJson()),
              (key, io) -> new Rejected(key, Reject.fromJson(io.bytes(EMPTY)))),
          new EventForm<>(
              ReadProgress.class,
              (event, io) -> io.bytes(Json.write(event.report())),
              (key, io) -> new ReadProgress(key, Json.read(io.bytes(EMPTY), ReadReport.class))),
          new EventForm<>(
              TakeEnded.class,
              (event, io) -> io.bytes(StateIo.save(event.take())),
              (key, io) -> new TakeEnded(EndedTake.fromBytes(io.bytes(EMPTY)))),
          new EventForm<>(
              TakePublished.class,
              (event, io) -> io.bytes(Json.write(event.published())),
              (key, io) ->
                  new TakePublished(key, Json.read(io.bytes(EMPTY), Archive.Published.class))),
          new EventForm<>(
              GapFound.class,
              (event, io) -> io.bytes(Json.write(event)),
              (key, io) -> Json.read(io.bytes(EMPTY), GapFound.class)),
          new EventForm<>(
              GapNotice.class,
              (event, io) -> io.bytes(Json.write(event.gap())),
              (key, io) -> new GapNotice(key, Json.read(io.bytes(EMPTY), GapFound.class))),
          new EventForm<>(
              TaskProblem.class,
              (event, io) -> io.text(event.problem()),
              (key, io) -> new TaskProblem(io.text(""))),
          new EventForm<>(
              PerformerFinished.class, (event, io) -> {}, (key, io) -> new PerformerFinished(key)));

  private final Class<T> type;

  EventSerializer(Class<T> type) {
    this.type = type;
  }

  @Override
  public void serialize(T event, DataOutputView target) throws IOException {
    int tag = 0;
    while (FORMS.get(tag).type != event.getClass()) {
      tag++;
    }
    target.writeByte(tag);
    // UTF-8 would change half a surrogate pair, and the key would then belong to another task.
    StringValue.writeString(event.key(), target);
    FORMS.get(tag).write(event, StateIo.writing(target));
  }

  @Override
  public T deserialize(DataInputView source) throws IOException {
    EventForm<?> form = FORMS.get(source.readByte());
    return type.cast(form.reader.read(StringValue.readString(source), StateIo.reading(source)));
  }

  @Override
  public T deserialize(T reuse, DataInputView source) throws IOException {
    return deserialize(source);
  }

  /** No event is changed once it is emitted. */
  @Override
  public boolean isImmutableType() {
    return true;
  }

  @Override
  public T copy(T from) {
    return from;
  }

  @Override
  public T copy(T from, T reuse) {
    return from;
  }

  @Override
  public void copy(DataInputView source, DataOutputView target) throws IOException {
    serialize(deserialize(source), target);
  }

  @Override
  public TypeSerializer<T> duplicate() {
    return this;
  }

  @Override
  public @Nullable T createInstance() {
    return null;
  }

  @Override
  public int getLength() {
    return -1;
  }

  @Override
  public TypeSerializerSnapshot<T> snapshotConfiguration() {
    throw new UnsupportedOperationException("events are never kept as state");
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof EventSerializer<?> that && type == that.type;
  }

  @Override
  public int hashCode() {
    return type.getName().hashCode();
  }
}

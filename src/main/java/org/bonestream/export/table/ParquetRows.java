package org.bonestream.export.table;

import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.bonestream.common.Finite;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.jspecify.annotations.Nullable;

/** Hands the poses of one take, in their order, to Parquet as records. */
final class ParquetRows extends WriteSupport<Pose> implements RowWriter {
  private final Motion motion;
  private @Nullable RecordConsumer consumer;
  private long frame;
  private int column;

  ParquetRows(Motion motion) {
    this.motion = motion;
  }

  @Override
  public WriteContext init(Configuration unused) {
    return new WriteContext(
        new MessageType("frame", TableSchema.ALL.stream().map(ParquetRows::type).toList()),
        Map.of());
  }

  private static Type type(TableSchema.Column column) {
    var type =
        switch (column.type()) {
          case TEXT ->
              Types.required(PrimitiveTypeName.BINARY).as(LogicalTypeAnnotation.stringType());
          case INTEGER -> Types.required(PrimitiveTypeName.INT64);
          case SECONDS -> Types.required(PrimitiveTypeName.DOUBLE);
          case REAL -> Types.required(PrimitiveTypeName.FLOAT);
          case BOOL -> Types.required(PrimitiveTypeName.BOOLEAN);
        };
    return type.named(column.name());
  }

  @Override
  public void prepareForWrite(RecordConsumer rowGroup) {
    consumer = rowGroup;
  }

  @Override
  public void write(Pose pose) {
    column = 0;
    consumer().startMessage();
    TableSchema.fill(motion, frame++, pose, this);
    consumer().endMessage();
  }

  @Override
  public void text(String value) {
    begin().addBinary(Binary.fromString(value));
    end();
  }

  @Override
  public void integer(long value) {
    begin().addLong(value);
    end();
  }

  @Override
  public void seconds(double value) {
    begin().addDouble(Math.rint(Finite.require(value) * 1e6) / 1e6);
    end();
  }

  @Override
  public void real(float value, int decimals) {
    begin().addFloat(Finite.require(value));
    end();
  }

  @Override
  public void bool(boolean value) {
    begin().addBoolean(value);
    end();
  }

  private RecordConsumer begin() {
    consumer().startField(TableSchema.ALL.get(column).name(), column);
    return consumer();
  }

  private void end() {
    consumer().endField(TableSchema.ALL.get(column).name(), column);
    column++;
  }

  private RecordConsumer consumer() {
    return Objects.requireNonNull(consumer);
  }
}

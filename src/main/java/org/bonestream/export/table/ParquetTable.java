package org.bonestream.export.table;

import java.io.IOException;
import java.io.OutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;

/** Writes a take as Apache Parquet, in the plain encodings that every reader knows. */
public final class ParquetTable {
  /** A row group is buffered in memory, and this many rows take about 6 MB. */
  static final int ROWS_PER_GROUP = 8192;

  private ParquetTable() {}

  /** Leaves the stream open. */
  public static void write(Motion motion, OutputStream out) throws IOException {
    try (ParquetWriter<Pose> writer =
        new Builder(motion, out)
            .withCompressionCodec(CompressionCodecName.SNAPPY)
            .withRowGroupRowCountLimit(ROWS_PER_GROUP)
            .withDictionaryEncoding(false)
            .withDictionaryEncoding("performer", true)
            .withDictionaryEncoding("take", true)
            .build()) {
      for (Pose pose : motion.poses()) {
        writer.write(pose);
      }
    }
  }

  private static final class Builder extends ParquetWriter.Builder<Pose, Builder> {
    private final Motion motion;

    Builder(Motion motion, OutputStream out) {
      super(new StreamOutputFile(out));
      this.motion = motion;
    }

    @Override
    protected Builder self() {
      return this;
    }

    @Override
    protected WriteSupport<Pose> getWriteSupport(Configuration unused) {
      return new ParquetRows(motion);
    }
  }
}

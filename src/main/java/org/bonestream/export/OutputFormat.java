package org.bonestream.export;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.bonestream.export.numpy.FeatureWriter;
import org.bonestream.export.numpy.SmplWriter;
import org.bonestream.export.overlay.OverlayWriter;
import org.bonestream.export.table.CsvTable;
import org.bonestream.export.table.ParquetTable;
import org.bonestream.skeleton.Motion;

/**
 * A file format for takes. A new one needs a writer and an entry in {@link #ALL}.
 *
 * @param name the name in {@code --format}
 * @param suffix how the file's name ends, with its dot
 * @param layout the only source layout that can give this file; empty if any can
 */
public record OutputFormat(String name, String suffix, String layout, Writer writer) {
  public static final List<OutputFormat> ALL =
      List.of(
          new OutputFormat("bvh", ".bvh", "", Exporter::writeBvh),
          new OutputFormat(
              "csv", ".csv", "", (exporter, motion, out) -> CsvTable.write(motion, out)),
          new OutputFormat(
              "parquet",
              ".parquet",
              "",
              (exporter, motion, out) -> ParquetTable.write(motion, out)),
          new OutputFormat("arkit-bvh", ".arkit.bvh", "arkit91", Exporter::writeArkitBvh),
          new OutputFormat("glb", ".glb", "", Exporter::writeGlb),
          new OutputFormat(
              "vrma", ".vrma", "", (unused, motion, out) -> VrmaWriter.write(motion, out)),
          new OutputFormat(
              "smpl", ".npz", "", (unused, motion, out) -> SmplWriter.write(motion, out)),
          new OutputFormat(
              "features",
              ".features.npy",
              "imu6",
              (unused, motion, out) -> FeatureWriter.write(motion, out)),
          new OutputFormat("jsonl", ".jsonl", "", Exporter::writeJsonLines),
          new OutputFormat(
              "landmarks",
              ".landmarks.jsonl",
              "",
              (unused, motion, source, out) -> LandmarksWriter.write(motion, source.frames(), out)),
          new OutputFormat(
              "overlay",
              ".overlay.mp4",
              "",
              (unused, motion, source, out) -> OverlayWriter.write(motion, source, out)));

  /** Writes a whole take in bounded memory, and leaves the stream open. */
  @FunctionalInterface
  public interface Writer {
    void write(Exporter exporter, Motion motion, TakeSource source, OutputStream out)
        throws IOException;
  }

  /** A {@link Writer} that needs only the motion. */
  @FunctionalInterface
  private interface MotionWriter {
    void write(Exporter exporter, Motion motion, OutputStream out) throws IOException;
  }

  private OutputFormat(String name, String suffix, String layout, MotionWriter writer) {
    this(
        name,
        suffix,
        layout,
        (exporter, motion, unused, out) -> writer.write(exporter, motion, out));
  }

  public static List<String> names() {
    return ALL.stream().map(OutputFormat::name).toList();
  }

  static OutputFormat named(String name) {
    return ALL.stream().filter(format -> format.name.equals(name)).findFirst().orElseThrow();
  }

  /** Whether a source of this layout can give the format. */
  public boolean supports(String sourceLayout) {
    return layout.isEmpty() || layout.equals(sourceLayout);
  }
}

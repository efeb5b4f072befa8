package org.bonestream.job.convert;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import org.bonestream.take.Digest;

/**
 * A hash of files' content. Their modification times would not do, since copying and restoring
 * change them.
 */
public final class Fingerprint {
  private Fingerprint() {}

  /** Empty if a file cannot be read, or can be read only once. */
  public static String of(String context, List<Path> files) {
    Digest digest = new Digest().add(context);
    byte[] block = new byte[1 << 16];
    for (Path file : files) {
      if (!Files.isRegularFile(file)) {
        return "";
      }
      // Two different checksums make 64 bits, and the processor computes both.
      CRC32 one = new CRC32();
      CRC32C two = new CRC32C();
      try (InputStream in = Files.newInputStream(file)) {
        for (int read = in.read(block); read >= 0; read = in.read(block)) {
          one.update(block, 0, read);
          two.update(block, 0, read);
        }
      } catch (IOException unreadable) {
        return "";
      }
      digest.add(String.valueOf(file.getFileName())).add(one.getValue()).add(two.getValue());
    }
    return digest.hex(16);
  }
}

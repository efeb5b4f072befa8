package org.bonestream.testing;

import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What an archive holds. */
public final class FolderContents {
  private FolderContents() {}

  /**
   * A hash of each file by its relative name, hidden ones too, without the manifests and a
   * conversion's own two.
   */
  public static Map<String, String> contents(Path folder)
      throws IOException, NoSuchAlgorithmException {
    Map<String, String> files = new TreeMap<>();
    try (Stream<Path> tree = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      for (Path file : tree.filter(Files::isRegularFile).toList()) {
        byte[] hash = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(file));
        files.put(folder.relativize(file).toString(), HexFormat.of().formatHex(hash, 0, 8));
      }
    }
    files.keySet().removeIf(name -> name.matches("(.*/)?\\.takes/\\p{XDigit}+"));
    files.remove("report.json");
    files.remove("rejects.jsonl");
    return files;
  }
}

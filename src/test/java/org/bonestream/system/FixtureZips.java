package org.bonestream.system;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/** Packs and unpacks the stored state of earlier releases. */
final class FixtureZips {
  private FixtureZips() {}

  static List<Path> in(String folder) throws IOException {
    try (Stream<Path> files = Files.list(Path.of("src/test", folder))) {
      return files.sorted().toList();
    }
  }

  static ZipOutputStream create(String file) throws IOException {
    return new ZipOutputStream(Files.newOutputStream(Path.of(file), StandardOpenOption.CREATE_NEW));
  }

  static void add(ZipOutputStream zip, String name, Path source) throws IOException {
    try (Stream<Path> tree = Files.walk(source)) {
      for (Path file : tree.filter(Files::isRegularFile).sorted().toList()) {
        zip.putNextEntry(new ZipEntry(Path.of(name).resolve(source.relativize(file)).toString()));
        Files.copy(file, zip);
      }
    }
  }

  static void unpack(Path fixture, Path folder) throws IOException {
    try (InputStream file = Files.newInputStream(fixture);
        ZipInputStream zip = new ZipInputStream(file)) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Path target = folder.resolve(entry.getName());
        Files.createDirectories(target.getParent());
        Files.copy(zip, target);
      }
    }
  }
}

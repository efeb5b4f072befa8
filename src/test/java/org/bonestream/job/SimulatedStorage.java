package org.bonestream.job;

import java.io.ByteArrayInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.Path;
import org.bonestream.job.archive.Storage;

/**
 * A file system in memory whose operations fail at random, and which loses what was not synced when
 * the power is cut.
 */
final class SimulatedStorage implements Storage {
  private static final long serialVersionUID = 1;

  /** The process has died. Nothing that it does afterwards has any effect. */
  static final class Crash extends Error {
    private static final long serialVersionUID = 1;
  }

  /** A file, or a folder with the names that it has now and those that are on disk. */
  private static final class Inode {
    final Map<String, Inode> names = new LinkedHashMap<>();
    final Map<String, Inode> syncedNames = new LinkedHashMap<>();
    byte[] bytes;
    boolean synced;
  }

  double failureRate;
  boolean ignoresFileSyncs;
  boolean ignoresFolderSyncs;

  /** Thrown whenever a file is created whose name contains {@link #fatalName}. */
  Error fatalError;

  String fatalName;

  private final Random random;
  private final Inode root = new Inode();
  private int stepsUntilCrash = -1;
  private boolean crashed;

  SimulatedStorage(Random random) {
    this.random = random;
  }

  void crashAfter(int steps) {
    stepsUntilCrash = steps;
  }

  boolean hasCrashed() {
    return crashed;
  }

  void crash() {
    crashed = true;
  }

  void reboot() {
    crashed = false;
    stepsUntilCrash = -1;
  }

  void cutPower() {
    cutPower(root);
  }

  private void cutPower(Inode node) {
    if (node.bytes != null) {
      node.bytes =
          node.synced
              ? node.bytes
              : Arrays.copyOf(node.bytes, random.nextInt(node.bytes.length + 1));
      node.synced = true;
      return;
    }
    Set<String> all = new LinkedHashSet<>(node.syncedNames.keySet());
    all.addAll(node.names.keySet());
    for (String name : all) {
      Inode kept = (random.nextBoolean() ? node.names : node.syncedNames).get(name);
      node.names.compute(name, (unused, before) -> kept);
    }
    node.syncedNames.clear();
    node.syncedNames.putAll(node.names);
    node.names.values().forEach(this::cutPower);
  }

  /** Every file by its path. */
  Map<String, byte[]> files() {
    Map<String, byte[]> files = new TreeMap<>();
    collect("", root, files);
    return files;
  }

  private static void collect(String path, Inode node, Map<String, byte[]> files) {
    if (node.bytes != null) {
      files.put(path, node.bytes);
    }
    node.names.forEach((name, child) -> collect(path + "/" + name, child, files));
  }

  /** A point at which the process may die, or the operation fail. */
  private void step(String operation) throws IOException {
    if (crashed || stepsUntilCrash-- == 0) {
      crashed = true;
      throw new Crash();
    }
    if (random.nextDouble() < failureRate) {
      throw new IOException("simulated failure at " + operation);
    }
  }

  private Inode find(Path path) {
    if (path.getParent() == null) {
      return root;
    }
    Inode parent = find(path.getParent());
    return parent == null ? null : parent.names.get(path.getName());
  }

  private Inode folder(Path path) {
    return path.getParent() == null
        ? root
        : folder(path.getParent()).names.computeIfAbsent(path.getName(), name -> new Inode());
  }

  @Override
  public FSDataOutputStream create(Path file) throws IOException {
    step("create");
    if (fatalError != null && file.getName().contains(fatalName)) {
      crashed = fatalError instanceof Crash;
      throw fatalError;
    }
    Inode node = folder(file);
    node.bytes = new byte[0];
    node.synced = false;
    return new FSDataOutputStream() {
      @Override
      public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        append(bytes, offset, length / 2);
        step("write");
        append(bytes, offset + length / 2, length - length / 2);
      }

      private void append(byte[] bytes, int offset, int length) {
        if (!crashed) {
          node.bytes = Arrays.copyOf(node.bytes, node.bytes.length + length);
          System.arraycopy(bytes, offset, node.bytes, node.bytes.length - length, length);
        }
      }

      @Override
      public long getPos() {
        return node.bytes.length;
      }

      @Override
      public void flush() {}

      @Override
      public void sync() throws IOException {
        losingTheEndOnFailure("sync");
        node.synced = !ignoresFileSyncs;
      }

      @Override
      public void close() throws IOException {
        if (!crashed) {
          losingTheEndOnFailure("close");
        }
      }

      /** As on NFS and S3, where a write may turn out to have failed only now. */
      private void losingTheEndOnFailure(String operation) throws IOException {
        try {
          step(operation);
        } catch (IOException e) {
          node.bytes = Arrays.copyOf(node.bytes, node.bytes.length / 2);
          throw e;
        }
      }
    };
  }

  @Override
  public InputStream open(Path file) throws IOException {
    step("open");
    Inode node = find(file);
    if (node == null) {
      throw new FileNotFoundException(file.toString());
    }
    return new ByteArrayInputStream(node.bytes);
  }

  @Override
  public boolean exists(Path path) {
    return find(path) != null;
  }

  @Override
  public boolean isFolder(Path path) {
    return exists(path) && find(path).bytes == null;
  }

  @Override
  public List<String> list(Path folder) throws IOException {
    step("list");
    return exists(folder) ? List.copyOf(find(folder).names.keySet()) : List.of();
  }

  @Override
  public void replace(Path from, Path to) throws IOException {
    step("rename");
    folder(to.getParent())
        .names
        .put(
            to.getName(),
            Objects.requireNonNull(find(from.getParent()).names.remove(from.getName())));
    step("the reply to a rename");
  }

  @Override
  public boolean moveIfAbsent(Path from, Path to) throws IOException {
    step("link");
    boolean absent =
        folder(to.getParent()).names.putIfAbsent(to.getName(), Objects.requireNonNull(find(from)))
            == null;
    step("the reply to a link");
    return absent;
  }

  @Override
  public void syncFolder(Path folder) throws IOException {
    step("the sync of a folder");
    if (!ignoresFolderSyncs) {
      Inode node = find(folder);
      node.syncedNames.clear();
      node.syncedNames.putAll(node.names);
    }
  }

  @Override
  public void delete(Path path) throws IOException {
    step("delete");
    if (exists(path)) {
      find(path.getParent()).names.remove(path.getName());
    }
  }

  @Override
  public void deleteIfEmpty(Path folder) throws IOException {
    if (exists(folder) && find(folder).names.isEmpty()) {
      delete(folder);
    }
  }
}

package org.bonestream.detect;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.bonestream.common.BadInputException;
import org.bonestream.common.Sha256;

/**
 * Finds MediaPipe's models, which are not shipped. They come from Google's npm package, through the
 * user's own npm and its settings, and each is checked against its SHA-256 whenever it is loaded.
 */
public final class ModelStore {
  static final String PACKAGE = "@mediapipe/holistic@0.5.1675471629";
  static final String TARBALL = "mediapipe-holistic-0.5.1675471629.tgz";

  private static final String PACKED_ASSETS = "holistic_solution_packed_assets.data";
  private static final int PERSON_DETECTOR_START = 13_915_467;
  private static final int PERSON_DETECTOR_END = 16_877_755;
  private static final String PERSON_DETECTOR_SHA256 =
      "a63c614bef30d35947f13be361820b1e4e3bec9cfeebf4d11216a18373108e85";

  /** The SHA-256 of each file that a browser loads, besides one landmark model. */
  private static final Map<String, String> BROWSER_BUILD =
      Map.of(
          "holistic.js",
          "72597af8603eef62a1a4f375b6edd99eab050d8ff42ee9b9eb4b41d936a3d23c",
          "holistic.binarypb",
          "734d540f71eba9cb9cc6989a61219c2449cd3af0c2c857956db94281a5dcfe08",
          PACKED_ASSETS,
          "743ef881d77fb8fb8e831bd49e72e97c2ad5560803c76617157ccfcfebc5ca9d",
          "holistic_solution_packed_assets_loader.js",
          "18913dfbb3f6c8d0196ba3bdc4bceb6d89b8bada64bec599e5a87430448cfa94",
          "holistic_solution_simd_wasm_bin.js",
          "5592f62878a0d4b65712d1630e605fb4f4affa58b324527a00b089aba17ea74d",
          "holistic_solution_simd_wasm_bin.wasm",
          "8c38692bf8150f7e6c109214454b14c4edcb3601086b9ee05c72e75f31c9c358",
          "holistic_solution_wasm_bin.js",
          "587d63b5ddba9436803107181930ae30c38eb08b5eeb2f72b5f5236041c297b8",
          "holistic_solution_wasm_bin.wasm",
          "699c24ebf82290397373bd4bc150913edc91e2fccbf2b88a6f4cc5a6eef75b02");

  /** The largest model has 28 MB. */
  private static final int MAX_FILE_BYTES = 64 << 20;

  private static final long FETCH_TIMEOUT_MINUTES = 10;
  private static final String ADVICE =
      "run 'npm pack "
          + PACKAGE
          + "' on another machine, and give the file with --set input.models="
          + TARBALL;

  private final Path cache;
  private final String npm;

  ModelStore(Path cache, String npm) {
    this.cache = cache;
    this.npm = npm;
  }

  /** In the user's cache folder, as the XDG Base Directory Specification names it. */
  public static ModelStore ofUser() {
    String base = System.getenv().getOrDefault("XDG_CACHE_HOME", "");
    return new ModelStore(
        (base.isEmpty() ? Path.of(System.getProperty("user.home"), ".cache") : Path.of(base))
            .resolve("bonestream"),
        System.getProperty("os.name").startsWith("Windows") ? "npm.cmd" : "npm");
  }

  /**
   * Loads the models, and fetches them first if they are neither given nor cached.
   *
   * @param given the package's tarball, or a folder with it or with its files; empty to use the
   *     cache
   * @param notes hears when a download begins
   */
  public PoseModels load(DetectorSize size, String given, Consumer<String> notes) {
    return load(source -> read(source, size), given, notes);
  }

  /** Loads Google's browser build of the detector, by its files' names, as {@link #load} does. */
  public Map<String, byte[]> loadBrowserBuild(
      DetectorSize size, String given, Consumer<String> notes) {
    Map<String, String> hashes = new TreeMap<>(BROWSER_BUILD);
    hashes.put(size.fileName(), size.sha256);
    return load(
        source -> {
          Map<String, byte[]> files = read(source, hashes.keySet());
          hashes.forEach(
              (name, sha256) ->
                  checked(files.getOrDefault(name, new byte[0]), sha256, source, name));
          return files;
        },
        given,
        notes);
  }

  private <T> T load(Function<Path, T> reader, String given, Consumer<String> notes) {
    try {
      if (!given.isEmpty()) {
        return reader.apply(locate(Path.of(given)));
      }
      Path cached = cachedTarball();
      if (Files.exists(cached)) {
        try {
          return reader.apply(cached);
        } catch (BadInputException damaged) {
          notes.accept(damaged.getMessage());
        }
      }
      notes.accept("fetching MediaPipe's models (53 MB, Apache-2.0) with npm, into " + cache);
      return fetch(reader);
    } catch (IOException e) {
      throw new BadInputException(
          "the detector's models cannot be loaded (" + e + "); " + ADVICE, e);
    }
  }

  Path cachedTarball() {
    return cache.resolve(TARBALL);
  }

  private static Path locate(Path given) {
    if (!Files.exists(given)) {
      throw new BadInputException(given + ": no such file or folder, for input.models");
    }
    return Stream.of(given.resolve(TARBALL), given.resolve("package"))
        .filter(Files::exists)
        .findFirst()
        .orElse(given);
  }

  /**
   * The tarball goes into the cache only when it is whole and checked, so processes may fetch at
   * the same time.
   */
  private <T> T fetch(Function<Path, T> reader) throws IOException {
    Path scratch = Files.createTempDirectory(Files.createDirectories(cache), "fetch");
    Path log = scratch.resolve("npm.log");
    Path tarball = scratch.resolve(TARBALL);
    try {
      ProcessBuilder command =
          new ProcessBuilder(
                  npm,
                  "pack",
                  PACKAGE,
                  "--ignore-scripts",
                  "--no-update-notifier",
                  "--loglevel=error")
              .directory(scratch.toFile())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile());
      if (!succeeds(command) || !Files.exists(tarball)) {
        throw new BadInputException(
            "npm could not fetch the detector's models ("
                + new String(Files.readAllBytes(log), StandardCharsets.UTF_8)
                    .lines()
                    .findFirst()
                    .orElse("it did not finish")
                + "); "
                + ADVICE);
      }
      T models = reader.apply(tarball);
      Files.move(tarball, cachedTarball(), StandardCopyOption.ATOMIC_MOVE);
      return models;
    } finally {
      Files.deleteIfExists(log);
      Files.deleteIfExists(tarball);
      Files.deleteIfExists(scratch);
    }
  }

  private static boolean succeeds(ProcessBuilder command) {
    Process process;
    try {
      process = command.start();
    } catch (IOException e) {
      throw new BadInputException(
          "video needs the detector's models, and npm is not installed to fetch them; install it, or "
              + ADVICE,
          e);
    }
    try {
      return process.waitFor(FETCH_TIMEOUT_MINUTES, TimeUnit.MINUTES) && process.exitValue() == 0;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    } finally {
      process.destroyForcibly();
    }
  }

  private static Map<String, byte[]> read(Path source, Set<String> names) {
    try {
      return contents(source, names);
    } catch (IOException e) {
      throw new BadInputException(
          source + ": cannot be read as " + PACKAGE + ": " + e.getMessage(), e);
    }
  }

  private static PoseModels read(Path source, DetectorSize size) {
    Map<String, byte[]> files = read(source, Set.of(PACKED_ASSETS, size.fileName()));
    byte[] assets =
        Arrays.copyOf(files.getOrDefault(PACKED_ASSETS, new byte[0]), PERSON_DETECTOR_END);
    return new PoseModels(
        checked(
            Arrays.copyOfRange(assets, PERSON_DETECTOR_START, PERSON_DETECTOR_END),
            PERSON_DETECTOR_SHA256,
            source,
            PACKED_ASSETS),
        checked(
            files.getOrDefault(size.fileName(), new byte[0]),
            size.sha256,
            source,
            size.fileName()));
  }

  private static Map<String, byte[]> contents(Path source, Set<String> names) throws IOException {
    Map<String, byte[]> files = new HashMap<>();
    if (Files.isDirectory(source)) {
      for (String name : names) {
        try (InputStream in = Files.newInputStream(source.resolve(name))) {
          files.put(name, in.readNBytes(MAX_FILE_BYTES));
        }
      }
      return files;
    }
    try (InputStream file = Files.newInputStream(source);
        TarArchiveInputStream tar = new TarArchiveInputStream(new GZIPInputStream(file, 1 << 16))) {
      for (TarArchiveEntry entry = tar.getNextEntry();
          entry != null && files.size() < names.size();
          entry = tar.getNextEntry()) {
        String name = entry.getName().replaceFirst("^package/", "");
        if (names.contains(name)) {
          files.put(name, tar.readNBytes(MAX_FILE_BYTES));
        }
      }
    }
    return files;
  }

  private static byte[] checked(byte[] model, String sha256, Path source, String name) {
    if (HexFormat.of().formatHex(Sha256.newDigest().digest(model)).equals(sha256)) {
      return model;
    }
    throw new BadInputException(
        source + ": " + name + " is missing, or has another SHA-256 than in " + PACKAGE);
  }
}

package org.bonestream.input;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.bonestream.detect.Detections;
import org.bonestream.detect.InProcessDetections;
import org.bonestream.input.infer.FrameOrder;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.input.raw.MessageText;
import org.bonestream.input.raw.TimeSteps;
import org.bonestream.video.PictureSequence;
import org.bonestream.video.VideoFile;

/**
 * Decides which videos and numbered pictures of a search are recordings. Projects keep footage
 * beside the landmarks that were detected in it, and pictures are also plots and textures.
 */
final class FootageSearch {
  /** Beside other recordings, fewer numbered pictures than a second's are taken for no footage. */
  private static final int MIN_PICTURES_BESIDE_OTHERS = 30;

  private static final Set<String> MODEL_EXTENSIONS = Set.of("gltf", "glb", "vrm", "fbx", "obj");

  /** {@code doubtful} says that they lie beside landmarks or a model, or are few or unlike. */
  private record FoundPictures(VideoSource source, boolean doubtful) {}

  private final FileSearch search;
  private final InputSettings settings;
  private final Detections detections;
  private final List<VideoSource> videos = new ArrayList<>();
  private final List<FoundPictures> pictures = new ArrayList<>();

  FootageSearch(FileSearch search, InputSettings settings) {
    this.search = search;
    this.settings = settings;
    detections = new InProcessDetections(settings.detector(), settings.models());
  }

  void addVideo(Path file) {
    videos.add(new VideoSource(file.toString(), new VideoFile(file.toString()), "", detections));
  }

  /** Finds the numbered pictures among one folder's files, and removes them from the list. */
  void extractPictures(Path folder, List<Path> files) {
    boolean ofModel =
        InputFiles.name(folder).matches("(?i)(.*[-_. ])?textures?")
            || files.stream().map(InputFiles::extension).anyMatch(MODEL_EXTENSIONS::contains);
    // Beside a long sequence, a few other numbered pictures are no second recording.
    List<FrameFiles> found =
        FrameFiles.extractFrom(folder, files, FileKind::hasPictureName, FootageSearch::isLong);
    if (found.isEmpty()) {
      found = FrameFiles.extractFrom(folder, files, FileKind::hasPictureName, any -> true);
    }
    for (FrameFiles named : found) {
      VideoSource source = source(named);
      boolean doubtful =
          ofModel || !isLong(named) || !((PictureSequence) source.footage()).hasOneSize();
      pictures.add(new FoundPictures(source, doubtful));
    }
  }

  private static boolean isLong(FrameFiles pictures) {
    return pictures.files().size() >= MIN_PICTURES_BESIDE_OTHERS;
  }

  private VideoSource source(FrameFiles named) {
    double[] numbers =
        Arrays.stream(named.numbers().split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
    boolean timed = TimeSteps.areUnixTimes(numbers);
    double fps = settings.fps() > 0 ? settings.fps() : FrameOrder.DEFAULT_FPS;
    String reason =
        settings.fps() > 0 ? "from --fps" : "assumed: pictures have no times (--fps overrides)";
    double usPerNumber = timed ? TimeSteps.likelyUnitUs(TimeSteps.medianStep(numbers)) : 1e6 / fps;
    return new VideoSource(
        named.label().toString(),
        new PictureSequence(
            named.folder(), named.prefix(), named.suffix(), named.numbers(), usPerNumber),
        timed ? "" : MessageText.rounded(fps) + " fps, " + reason,
        detections);
  }

  /**
   * Returns the footage that is to be detected.
   *
   * @param landmarks a path that names each source of landmarks that the search found
   * @param otherFiles receives the pictures that are taken for no footage
   */
  List<VideoSource> select(
      List<Path> inputs, List<Path> landmarks, Consumer<Path> otherFiles, Consumer<String> notes) {
    Set<Path> landmarkFolders =
        landmarks.stream().map(FootageSearch::folderOf).collect(Collectors.toSet());
    boolean nothingElse =
        landmarks.isEmpty()
            && videos.isEmpty()
            && pictures.stream().allMatch(FoundPictures::doubtful);
    List<VideoSource> found = new ArrayList<>(videos);
    for (FoundPictures each : pictures) {
      Path first = each.source.files().get(0);
      boolean plain = !each.doubtful && !landmarkFolders.contains(folderOf(first));
      if (plain || nothingElse || search.wasNamed(first)) {
        found.add(each.source);
      } else {
        each.source.files().forEach(otherFiles);
      }
    }
    List<VideoSource> passedOver = sourcesOfLandmarks(found, inputs, landmarks);
    found.removeAll(Set.copyOf(passedOver));
    long videoCount =
        passedOver.stream().filter(each -> each.footage() instanceof VideoFile).count();
    noteSources(videoCount, "video", notes);
    noteSources(passedOver.size() - videoCount, "picture sequence", notes);
    return found;
  }

  private static void noteSources(long count, String noun, Consumer<String> notes) {
    if (count > 0) {
      notes.accept(
          MessageText.count(count, noun)
              + " passed over, as the likely source of landmarks that were found too; to use footage, name its files or a folder of its own");
    }
  }

  /** If one camera of a take is the source of landmarks, the others are no take without it. */
  private List<VideoSource> sourcesOfLandmarks(
      List<VideoSource> footage, List<Path> inputs, List<Path> landmarks) {
    Map<Path, LandmarkOrigins> byInput = new HashMap<>();
    if (!footage.isEmpty()) {
      for (Path input : inputs.stream().filter(Files::isDirectory).toList()) {
        byInput.put(
            input,
            new LandmarkOrigins(
                input, landmarks.stream().filter(file -> FileSearch.isIn(file, input)).toList()));
      }
    }
    Predicate<CameraSource> isSource =
        source ->
            byInput.values().stream().anyMatch(origins -> origins.mayComeFrom(nameOf(source)));
    return CameraGroups.of(List.copyOf(footage), settings).stream()
        .filter(group -> group.sources().stream().anyMatch(isSource))
        .flatMap(group -> group.sources().stream())
        .filter(source -> !search.wasNamed(source.files().get(0)))
        .map(VideoSource.class::cast)
        .toList();
  }

  /** The source's file, or for numbered files what their paths have in common. */
  static Path nameOf(CameraSource source) {
    if (source instanceof FrameFiles frames) {
      return Path.of(frames.folder()).resolve(frames.prefix() + "_" + frames.suffix());
    }
    return source instanceof VideoSource video && video.footage() instanceof PictureSequence frames
        ? Path.of(frames.folder()).resolve(frames.prefix() + "_" + frames.suffix())
        : source.label();
  }

  private static Path folderOf(Path file) {
    return FileSearch.absolute(file).resolve("..").normalize();
  }
}

package org.bonestream.job.archive;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.flink.core.fs.Path;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.export.OutputFile;
import org.bonestream.export.OutputFormat;
import org.bonestream.export.TakeSource;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.Json;
import org.bonestream.message.TakeRecord;
import org.bonestream.skeleton.Motion;
import org.bonestream.solve.SolveConfig;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.SolvedTake;
import org.bonestream.take.Digest;
import org.bonestream.take.EndReason;
import org.bonestream.take.TakeNames;
import org.jspecify.annotations.Nullable;

/**
 * Puts one take into the archive, unless it is there. It can be interrupted at any step, and run
 * again by any build with any settings.
 *
 * <p>A new take's files are drafted, its name is claimed by creating its manifest, the files are
 * moved into place, and the manifest is then marked complete. So the manifest tells whose files
 * they are from before the first appears.
 */
final class TakeCommit implements AutoCloseable {
  private static final String MANIFEST_DRAFT = ".manifest";

  private final Archive archive;
  private final EndedTake ended;
  private final TakeFrames frames;
  private final PerformerFolder folder;
  private final Storage storage;
  private final TakeFiles drafts;
  private final Frame first;
  private final String name;
  private final String identity;
  private final List<String> notes = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private @Nullable SolvedTake solved;

  TakeCommit(Archive archive, EndedTake ended, TakeFrames frames) throws IOException {
    this.archive = archive;
    this.ended = ended;
    this.frames = frames;
    storage = archive.staging().storage();
    first = frames.first();
    folder = new PerformerFolder(storage, archive.folder(), first.performer());
    name = originalName(TakeNames.of(ended.name, first), frames, folder);
    identity = frames.identity(name);
    drafts = new TakeFiles(storage, archive.staging().folderOf(ended.staged), archive.durable());
  }

  /**
   * Saved landmarks carry their take's name in the archive, which has a hash added if the name was
   * taken. If they come back to that archive, they are the take that they were saved from.
   */
  private static String originalName(String given, TakeFrames frames, PerformerFolder folder)
      throws IOException {
    String plain = PerformerFolder.withoutHash(given);
    TakeManifest saved = plain.equals(given) ? null : folder.readManifest(given);
    return saved != null
            && saved
                .identity()
                .equals(
                    TakeFrames.identity(
                        frames.frames.iterator(),
                        frames.frames.size(),
                        frames.first().performer(),
                        plain))
        ? plain
        : given;
  }

  /**
   * The record of the take that holds these frames; empty if that take is still being written by
   * another commit.
   */
  Optional<Archive.Published> run() throws IOException {
    TakeManifest manifest = place();
    if (archive.durable()) {
      folder.syncManifests();
    }
    return Optional.ofNullable(manifest.solved())
        .map(
            record ->
                new Archive.Published(
                    announced(record, manifest.identity().equals(identity)), manifest.identity()));
  }

  private TakeManifest place() throws IOException {
    String unique = PerformerFolder.uniqueName(name, identity);
    TakeManifest atUnique = folder.manifest(unique);
    TakeManifest atName = folder.manifest(name);
    for (TakeManifest manifest : Arrays.asList(atUnique, atName)) {
      if (manifest != null && manifest.identity().equals(identity)) {
        return writeAgain(manifest);
      }
      if (manifest != null
          && manifest.withReplaced().anyMatch(each -> each.identity().equals(identity))) {
        return manifest;
      }
    }
    if (atUnique != null) {
      throw new BadInputException("another take is named " + unique);
    }
    if (!folder.formatsOf(unique).isEmpty()) {
      return writeAgain(manifest(unique, List.of()), false);
    }
    if (atName == null && name.equals(archive.known().get(identity))) {
      return writeAgain(manifest(name, List.of()), false);
    }
    TakeManifest placed = atName == null ? placeUnderFreeName() : placeOverCutTake(atName);
    if (placed == null) {
      placed = writeNew(unique);
    }
    if (placed == null) {
      return place();
    }
    return placed;
  }

  /** Null if the name turns out to be another take's. */
  private @Nullable TakeManifest placeUnderFreeName() throws IOException {
    List<OutputFormat> present = folder.formatsOf(name);
    if (present.isEmpty()) {
      return writeNew(name);
    }
    return switch (compareWith(present)) {
      case SAME -> writeAgain(manifest(name, List.of()), false);
      case SIMILAR -> {
        // Likeness is no proof, so the frames are kept.
        Path kept = folder.manifestFile(name).suffix(".frames");
        storage.replace(draftFrames(), kept);
        warnings.add(
            "files of this name and length already showed much the same motion, and were left as they are; if this is another take, convert its frames from %s/%s"
                .formatted(PerformerFolder.MANIFESTS, kept.getName()));
        yield write(manifest(name, List.of()), missingFormats(name), false);
      }
      case UNKNOWN -> {
        warnings.add(
            "the files named '%s' have no manifest, and may be this take with other settings; if so, it is now there twice"
                .formatted(name));
        yield null;
      }
      case DIFFERENT -> null;
    };
  }

  private TakeRecognizer.Likeness compareWith(List<OutputFormat> present) throws IOException {
    if (!present.stream().allMatch(format -> format.supports(first.layout().label()))) {
      return TakeRecognizer.Likeness.DIFFERENT;
    }
    TakeRecognizer recognizer = new TakeRecognizer(folder);
    TakeRecognizer.Likeness likeness =
        recognizer.compare(name, isNamedByContent(), present, format -> draft(name, format));
    if (likeness != TakeRecognizer.Likeness.UNKNOWN
        || archive.solveConfig().solve().equals(SolveSettings.DEFAULTS)) {
      return likeness;
    }
    // Most files were solved with the defaults.
    try (SolvedTake plain =
        new SolvedTake(frames.frames, name, archive.solveConfig().with(SolveSettings.DEFAULTS))) {
      return recognizer.compare(
          name, isNamedByContent(), present, format -> draft(plain, name, format));
    }
  }

  /** Frames with nobody in them are all alike, so a hash of one tells nothing. */
  private boolean isNamedByContent() {
    return ended.name.isEmpty()
        && StreamSupport.stream(frames.frames.spliterator(), false)
                .limit(2)
                .map(frame -> new Digest().add(new Frame("", "", "", 0, frame.data())).hex(16))
                .distinct()
                .count()
            == 2
        && !(first.data() instanceof Frame.Landmarks seen
            && seen.world().length + seen.image().length == 0);
  }

  /**
   * A take that is sent again whole replaces what had arrived of it before. Null if the other is a
   * different take.
   */
  private @Nullable TakeManifest placeOverCutTake(TakeManifest other) throws IOException {
    if (!archive.durable()
        || !other.cutShort()
        || other.startUs() != first.timestampUs()
        || other.frames() >= frames.frames.size()) {
      return null;
    }
    List<TakeManifest> parts = new TakeRecognizer(folder).leadingParts(frames.frames, ended.name);
    if (parts.stream().mapToLong(TakeManifest::frames).sum() == frames.frames.size()) {
      return parts.get(0);
    }
    if (parts.size() > 1) {
      warnings.add(
          "its first frames are also in the takes "
              + parts.stream().map(TakeManifest::take).toList());
    }
    if (parts.size() != 1) {
      return null;
    }
    TakeManifest cut = parts.get(0);
    notes.add(
        "it replaces a take of its first " + cut.frames() + " frames, which had been cut short");
    TakeManifest whole = manifest(cut.take(), List.of(cut.with(null)));
    writeManifest(whole);
    return writeAgain(whole);
  }

  /** Null if another task has just taken the name. */
  private @Nullable TakeManifest writeNew(String take) throws IOException {
    TakeManifest manifest = manifest(take, List.of());
    for (OutputFormat format : wantedFormats()) {
      draft(take, format);
    }
    // It may be moved by a link, so it must not be the draft that later manifests are written to.
    Path claim =
        drafts.write(MANIFEST_DRAFT + UUID.randomUUID(), out -> out.write(Json.write(manifest)));
    if (!storage.moveIfAbsent(claim, folder.manifestFile(take))) {
      return null;
    }
    if (archive.durable()) {
      folder.syncManifests();
    }
    return write(manifest, wantedFormats(), true);
  }

  private TakeManifest writeAgain(TakeManifest manifest) throws IOException {
    return writeAgain(manifest, manifest.solved() == null);
  }

  /**
   * For a take that has files already. A conversion replaces them, as its user asks. A live job
   * leaves them, since they may have been edited, unless they were never completed.
   */
  private TakeManifest writeAgain(TakeManifest manifest, boolean interrupted) throws IOException {
    if (interrupted) {
      // They may be from other settings, or from the take that this one replaces.
      for (OutputFormat format : folder.formatsOf(manifest.take())) {
        if (!wantedFormats().contains(format)) {
          storage.delete(folder.file(manifest.take(), format.suffix()));
        }
      }
    }
    List<OutputFormat> formats =
        interrupted || !archive.durable() ? wantedFormats() : missingFormats(manifest.take());
    return formats.isEmpty() && manifest.solved() != null
        ? manifest
        : write(manifest, formats, false);
  }

  private TakeManifest write(TakeManifest manifest, List<OutputFormat> formats, boolean drafted)
      throws IOException {
    String take = manifest.take();
    for (OutputFormat format : drafted ? List.<OutputFormat>of() : formats) {
      draft(take, format);
    }
    TakeManifest complete = manifest.with(record(take));
    for (OutputFormat format : formats) {
      storage.replace(drafts.draft(format.suffix()), folder.file(take, format.suffix()));
    }
    if (archive.durable()) {
      folder.syncFiles();
    }
    writeManifest(complete);
    return complete;
  }

  private void writeManifest(TakeManifest manifest) throws IOException {
    storage.replace(
        drafts.write(MANIFEST_DRAFT, out -> out.write(Json.write(manifest))),
        folder.manifestFile(manifest.take()));
    if (archive.durable() && manifest.solved() == null) {
      folder.syncManifests();
    }
  }

  private List<OutputFormat> wantedFormats() {
    String layout = first.layout().label();
    List<OutputFormat> formats = archive.exporter().formats(layout);
    if (formats.isEmpty()) {
      throw new BadInputException(
          "layout "
              + layout
              + " gives none of the formats "
              + archive.exporter().settings().formats());
    }
    return formats;
  }

  private List<OutputFormat> missingFormats(String take) throws IOException {
    List<OutputFormat> present = folder.formatsOf(take);
    return wantedFormats().stream().filter(format -> !present.contains(format)).toList();
  }

  private List<String> fileNames(String take) {
    return wantedFormats().stream().map(format -> folder.fileName(take, format.suffix())).toList();
  }

  private SolvedTake solved() {
    if (solved == null) {
      solved = new SolvedTake(frames.frames, name, archive.solveConfig());
    }
    return solved;
  }

  private Path draft(String take, OutputFormat format) throws IOException {
    return draft(solved(), take, format);
  }

  private Path draft(SolvedTake solve, String take, OutputFormat format) throws IOException {
    SolveConfig config = archive.solveConfig();
    TakeSource source =
        new TakeSource(
            frames.frames,
            archive.footage().of(ended.key),
            config.capture(),
            config.solve().fieldOfView(),
            solve.findings());
    Motion motion = solve.motion();
    Motion named =
        new Motion(
            motion.performer(),
            take,
            motion.layout(),
            motion.skeleton(),
            motion.frameCount(),
            motion.frameSeconds(),
            motion.poses());
    return drafts.write(
        format.suffix(),
        out -> new OutputFile(format, archive.exporter(), named, source).write(out));
  }

  private TakeManifest manifest(String take, List<TakeManifest> replaces) {
    // In a conversion the end of a file is the sender's own end, and in a live job it is a drain.
    boolean cutShort =
        Stream.of(EndReason.SILENCE, EndReason.CLOCK_JUMP, EndReason.NEW_TAKE)
                .anyMatch(reason -> reason.label().equals(ended.endedBy))
            || (archive.durable() && ended.endedBy.equals(EndReason.END_OF_INPUT.label()));
    return new TakeManifest(
        TakeManifest.VERSION,
        take,
        identity,
        frames.frames.size(),
        first.timestampUs(),
        frames.lastFrames.get(0).timestampUs(),
        frames.lastFrames.stream().map(TakeManifest::hash).toList(),
        cutShort,
        replaces,
        null);
  }

  private TakeRecord record(String take) {
    Motion motion = solved().motion();
    Findings findings = solved().findings();
    return new TakeRecord(
        motion.performer(),
        take,
        "",
        motion.layout(),
        fileNames(take),
        first.timestampUs(),
        Math.rint((motion.frameCount() - 1) * motion.frameSeconds() * 1e6) / 1e6,
        Math.rint(1e4 / motion.frameSeconds()) / 1e4,
        "",
        new TakeRecord.Frames(
            motion.frameCount(), frames.frames.size(), solved().filledFrames(), 0, 0),
        findings.quality(),
        findings.cameras(),
        findings.warnings(),
        findings.notes().stream().filter(this::concernsTheUser).toList());
  }

  /** The units and axes of landmarks say nothing to a user who gave a video. */
  private boolean concernsTheUser(String note) {
    return !note.matches("(world|image) landmarks .*") || archive.footage().of(ended.key).isEmpty();
  }

  /** Adds how the frames arrived this time. */
  private TakeRecord announced(TakeRecord record, boolean ownRecord) {
    if (frames.lostChunks > 0) {
      warnings.add(
          frames.lostChunks
              + " chunks of frames were gone from "
              + Staging.FOLDER
              + ", and are not in the files");
    }
    TakeRecord.Frames counts = record.frames();
    return new TakeRecord(
        record.performer(),
        record.take(),
        ended.liveName,
        record.layout(),
        ownRecord ? fileNames(record.take()) : record.files(),
        record.startUs(),
        record.durationS(),
        record.fps(),
        ended.endedBy,
        new TakeRecord.Frames(
            counts.written(), counts.used(), counts.filled(), frames.late, frames.duplicates),
        record.quality(),
        record.cameras(),
        Stream.of(ended.warnings, record.warnings(), warnings).flatMap(List::stream).toList(),
        Stream.concat(record.notes().stream(), notes.stream()).toList());
  }

  /** Saves the frames as messages, which {@code convert} reads, and returns the file's name. */
  String saveFrames() throws IOException {
    String take = PerformerFolder.uniqueName(name, identity);
    storage.replace(draftFrames(), folder.file(take, Archive.UNSOLVED_SUFFIX));
    folder.syncFiles();
    return folder.fileName(take, Archive.UNSOLVED_SUFFIX);
  }

  private Path draftFrames() throws IOException {
    return drafts.write(
        Archive.UNSOLVED_SUFFIX,
        out -> {
          for (Frame frame : frames.frames) {
            out.write(FrameWriter.write(frame));
            out.write('\n');
          }
        });
  }

  @Override
  public void close() throws IOException {
    if (solved != null) {
      solved.close();
    }
    drafts.close();
  }
}

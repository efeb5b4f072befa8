package org.bonestream.job.archive;

import java.util.List;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.message.TakeRecord;
import org.bonestream.take.Digest;
import org.jspecify.annotations.Nullable;

/**
 * Says which frames the files of one name in the archive were solved from. Apart from {@code
 * cutShort}, it depends only on those frames and the settings.
 *
 * @param identity see {@link Archive.Published}
 * @param frames how many input frames there were
 * @param startUs the first frame's timestamp; {@code endUs} is the last one's
 * @param lastFrames a hash of each frame at {@code endUs}
 * @param cutShort whether the take ended without its sender saying so, so that the whole of it may
 *     still come
 * @param replaces the manifests of takes that were cut short, and that this one begins with
 * @param solved the take's record without what depends on how the frames arrived; null until all
 *     files are in place
 */
record TakeManifest(
    int version,
    String take,
    String identity,
    long frames,
    long startUs,
    long endUs,
    List<String> lastFrames,
    boolean cutShort,
    List<TakeManifest> replaces,
    @Nullable TakeRecord solved) {
  static final int VERSION = 1;

  static String hash(Frame frame) {
    return new Digest().add(frame).hex(16);
  }

  /** This take and those that it replaces. */
  Stream<TakeManifest> withReplaced() {
    return Stream.concat(Stream.of(this), replaces.stream().flatMap(TakeManifest::withReplaced));
  }

  TakeManifest with(@Nullable TakeRecord record) {
    return new TakeManifest(
        VERSION, take, identity, frames, startUs, endUs, lastFrames, cutShort, replaces, record);
  }
}

package org.bonestream.video;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.bonestream.common.BadInputException;
import org.slf4j.LoggerFactory;

/**
 * Pictures in one folder whose names differ only in a number, which gives each its time.
 *
 * @param numbers as the names spell them, in rising order and separated by spaces, to stay compact
 * @param usPerNumber how many microseconds pass from one number to the next
 */
public record PictureSequence(
    String folder, String prefix, String suffix, String numbers, double usPerNumber)
    implements Footage {
  @Override
  public List<Path> files() {
    return numberList().stream().map(this::file).toList();
  }

  @Override
  public VideoIndex index() {
    List<String> all = numberList();
    List<FootageSegment> segments = new ArrayList<>();
    for (int first = 0; first < all.size(); first += VideoIndex.MIN_SEGMENT_FRAMES) {
      int end = Math.min(all.size(), first + VideoIndex.MIN_SEGMENT_FRAMES);
      List<String> withLeadIn = all.subList(Math.max(0, first - VideoIndex.LEAD_IN_FRAMES), end);
      segments.add(segment(withLeadIn, timestampUs(all.get(first))));
    }
    return new VideoIndex(segments, all.size(), "");
  }

  @Override
  public FootageSegment from(long timestampUs) {
    List<String> all = numberList();
    long reached = all.stream().filter(number -> timestampUs(number) <= timestampUs).count();
    return segment(all.subList((int) Math.max(0, reached - 1), all.size()), timestampUs);
  }

  /** Whether the file has the extension of a kind of picture that can be read. */
  public static boolean hasPictureExtension(String extension) {
    return PictureFormat.EXTENSIONS.contains(extension);
  }

  /**
   * Whether some pictures from all over it have one size, as a camera's have and a collection's
   * have not. It reads only headers, and loads no native library.
   */
  public boolean hasOneSize() {
    List<Path> files = files();
    Set<PictureFormat.Header> headers = new HashSet<>();
    for (int i = 0; i < files.size(); i += Math.max(1, files.size() / 8)) {
      try {
        headers.add(PictureFormat.header(PictureFormat.read(files.get(i))));
      } catch (IOException | BadInputException e) {
        LoggerFactory.getLogger(PictureSequence.class).debug("Reported when it is decoded", e);
      }
    }
    return headers.size() == 1;
  }

  private PictureSegment segment(List<String> part, long fromUs) {
    return new PictureSegment(
        new PictureSequence(folder, prefix, suffix, String.join(" ", part), usPerNumber), fromUs);
  }

  List<String> numberList() {
    return List.of(numbers.split(" ", -1));
  }

  Path file(String number) {
    return Path.of(folder).resolve(prefix + number + suffix);
  }

  long timestampUs(String number) {
    return Math.round(Double.parseDouble(number) * usPerNumber);
  }
}

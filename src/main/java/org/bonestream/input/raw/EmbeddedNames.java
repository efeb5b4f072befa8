package org.bonestream.input.raw;

import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.bonestream.common.text.Names;

/** Cleans the names of performers, cameras, tracks and clips that are found inside a file. */
public final class EmbeddedNames {
  /** The limit in characters leaves room for a person's suffix within a message's own limit. */
  public static final int MAX_LENGTH = 400;

  private static final Pattern FOLDER_OR_VIDEO_EXTENSION =
      Pattern.compile("(?is).*[/\\\\]|\\.(mp4|mov|avi|mkv|webm|gif)$");

  private EmbeddedNames() {}

  /** Truncates the name to the limit, and makes it valid Unicode in NFC. */
  public static String clean(String name) {
    String whole = Names.normalized(name);
    String start = whole.length() > MAX_LENGTH ? whole.substring(0, MAX_LENGTH) : whole;
    return start.isEmpty()
        ? start
        : new String(start.getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8);
  }

  /** A clip's name from text that may be a video's path, without the folder and the extension. */
  public static String clipName(String text) {
    return text.isEmpty() ? text : FOLDER_OR_VIDEO_EXTENSION.matcher(clean(text)).replaceAll("");
  }
}

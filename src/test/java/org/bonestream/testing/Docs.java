package org.bonestream.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** Reads the examples out of the manual, so that tests run what users will copy. */
public final class Docs {
  private Docs() {}

  /** The code blocks of one language under a {@code ##} heading of a page in {@code docs}. */
  public static List<String> blocks(String page, String heading, String language)
      throws IOException {
    String text = Files.readString(Path.of("docs", page));
    String section =
        text.substring(text.indexOf("\n## " + heading + "\n") + 1).split("\n## ", 2)[0];
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(section)
        .results()
        .map(block -> block.group(1))
        .toList();
  }
}

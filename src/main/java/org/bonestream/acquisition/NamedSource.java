package org.bonestream.acquisition;

import java.io.File;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.Names;
import org.bonestream.message.FrameParser;
import org.bonestream.video.LiveSource;

/** A source of images, and the camera name that its frames carry. */
public record NamedSource(String camera, LiveSource source) {
  private static final Pattern NAMED = Pattern.compile("(?s)([^=:/\\\\]+)=(.*)");

  /**
   * Reads arguments of the form {@code [NAME=]SOURCE}. Sources whose default names are the same get
   * their position added. For the other parameters, see {@link LiveSource#parse}.
   */
  public static List<NamedSource> parse(List<String> arguments, String size, double fps) {
    List<NamedSource> given = new ArrayList<>();
    for (String argument : arguments) {
      Matcher named = NAMED.matcher(argument);
      boolean hasName = named.matches() && !new File(argument).isFile();
      try {
        given.add(
            new NamedSource(
                hasName ? checkedName("its name", named.group(1)) : "",
                LiveSource.parse(hasName ? named.group(2) : argument, size, fps)));
      } catch (BadInputException e) {
        throw new BadInputException("source " + (given.size() + 1) + ": " + e.getMessage());
      }
    }
    List<String> wanted =
        given.stream()
            .map(
                each ->
                    each.camera.isEmpty()
                        ? Names.normalized(each.source.defaultName())
                        : each.camera)
            .toList();
    Map<String, NamedSource> sources = new LinkedHashMap<>();
    for (int i = 0; i < given.size(); i++) {
      boolean numbered =
          given.get(i).camera.isEmpty() && Collections.frequency(wanted, wanted.get(i)) > 1;
      String name = wanted.get(i) + (numbered ? "-" + (i + 1) : "");
      if (sources.put(name, new NamedSource(name, given.get(i).source)) != null) {
        throw new BadInputException("two cameras are named " + name);
      }
    }
    return List.copyOf(sources.values());
  }

  /**
   * A name as messages carry it. An address is refused: it gets here when a flag's value was left
   * out, and would be published with its password.
   */
  public static String checkedName(String what, String name) {
    if (name.isBlank() || name.length() > FrameParser.MAX_NAME_LENGTH) {
      throw new BadInputException(
          what + " must have 1 to " + FrameParser.MAX_NAME_LENGTH + " characters");
    }
    if (LiveSource.mayHoldPassword(name)) {
      throw new BadInputException(what + " must be a name, not an address");
    }
    return Names.normalized(name);
  }
}

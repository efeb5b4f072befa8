package org.bonestream.rig.reader;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.common.BadInputException;
import org.bonestream.rig.scene.Hierarchy;
import org.bonestream.rig.scene.Node;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Reads the skeleton and the first frame of a BVH file, and none of the frames after it. */
final class BvhReader {
  private static final int MOST_CHARACTERS = 8 << 20;
  private static final int NOTHING = -2;

  private record Channel(int node, int axis, boolean turns) {}

  private final Reader in;
  private final List<Node> nodes = new ArrayList<>();
  private final List<Channel> channels = new ArrayList<>();
  private int ahead = NOTHING;
  private int characters;
  private int line = 1;

  private BvhReader(Reader in) {
    this.in = new BufferedReader(in);
  }

  static RigFile read(Reader in) throws IOException {
    return new BvhReader(in).file();
  }

  private RigFile file() throws IOException {
    String word = word();
    while (!word.equals("ROOT")) {
      if (word.isEmpty()) {
        throw new BadInputException("is not a GLB, glTF, VRM or BVH file");
      }
      word = word();
    }
    for (; word.equals("ROOT"); word = word()) {
      joint(-1, 0);
    }
    if (!word.isEmpty() && !word.equals("MOTION")) {
      throw unexpected("MOTION", word);
    }
    return new RigFile(List.copyOf(nodes), Map.of(), firstFrame(), null, null);
  }

  private void joint(int parent, int depth) throws IOException {
    if (depth > Hierarchy.MOST_DEPTH || nodes.size() == Hierarchy.MOST_NODES) {
      throw fault(
          "more than the limit of %d joints or %d levels"
              .formatted(Hierarchy.MOST_NODES, Hierarchy.MOST_DEPTH));
    }
    int index = nodes.size();
    String name = name();
    Vector3d offset = new Vector3d();
    nodes.add(new Node(name, parent, offset, new Quaterniond(), new Vector3d(1), true, null));
    for (String word = word(); !word.equals("}"); word = word()) {
      switch (word) {
        case "OFFSET" -> offset.set(number(), number(), number());
        case "CHANNELS" -> channels(index);
        case "JOINT" -> joint(index, depth + 1);
        case "END" -> {
          Vector3d tip = endSite();
          nodes.set(
              index, new Node(name, parent, offset, new Quaterniond(), new Vector3d(1), true, tip));
        }
        default -> throw unexpected("OFFSET, CHANNELS, JOINT, End Site or }", word);
      }
    }
  }

  private Vector3d endSite() throws IOException {
    name();
    expect("OFFSET");
    Vector3d tip = new Vector3d(number(), number(), number());
    expect("}");
    return tip;
  }

  private void channels(int node) throws IOException {
    for (double count = number(); count > 0; count--) {
      String word = word();
      if (!word.matches("[XYZ](POSITION|ROTATION|SCALE)")) {
        throw unexpected("a channel such as Xrotation", word);
      }
      channels.add(new Channel(node, word.charAt(0) - 'X', word.endsWith("ROTATION")));
    }
  }

  /** The joints' world rotations; empty if the file has no whole frame. */
  private Map<Integer, Quaterniond> firstFrame() throws IOException {
    String word = word();
    while (!word.isEmpty() && !word.contains("TIME")) {
      word = word();
    }
    while (peek() >= 0 && peek() != '\n' && peek() != '\r') {
      take();
    }
    Map<Integer, Quaterniond> pose = new TreeMap<>();
    for (Channel channel : channels) {
      double half = Math.toRadians(parse(word())) / 2;
      if (!Double.isFinite(half)) {
        return Map.of();
      }
      Vector3d axis = new Vector3d().setComponent(channel.axis, StrictMath.sin(half));
      if (channel.turns) {
        pose.computeIfAbsent(channel.node, unused -> new Quaterniond())
            .mul(axis.x, axis.y, axis.z, StrictMath.cos(half));
      }
    }
    for (int node = 0; node < nodes.size(); node++) {
      pose.computeIfAbsent(node, unused -> new Quaterniond())
          .premul(pose.getOrDefault(nodes.get(node).parent(), new Quaterniond()));
    }
    return pose;
  }

  /** The text up to the brace that opens a joint, as names may hold spaces. */
  private String name() throws IOException {
    StringBuilder name = new StringBuilder();
    for (int next = take(); next != '{'; next = take()) {
      if (next < 0) {
        throw unexpected("{", "");
      }
      name.append(isSpace(next) ? ' ' : (char) next);
    }
    return name.toString().strip();
  }

  private double number() throws IOException {
    String word = word();
    double value = parse(word);
    if (!(Math.abs(value) < 1e9)) {
      throw unexpected("a number", word);
    }
    return value;
  }

  /** NaN if it is no number. Exporters that follow the computer's locale write decimal commas. */
  private static double parse(String word) {
    try {
      return Double.parseDouble(word.replace(',', '.'));
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  private void expect(String wanted) throws IOException {
    String word = word();
    if (!word.equals(wanted)) {
      throw unexpected(wanted, word);
    }
  }

  /** The next word or brace, in upper case; empty at the end of the file. */
  private String word() throws IOException {
    while (isSpace(peek())) {
      take();
    }
    StringBuilder word = new StringBuilder();
    while (peek() >= 0 && !isSpace(peek()) && !(isBrace(peek()) && !word.isEmpty())) {
      word.append((char) take());
      if (isBrace(word.charAt(0))) {
        break;
      }
    }
    return word.toString().toUpperCase(Locale.ROOT);
  }

  private int peek() throws IOException {
    if (ahead == NOTHING) {
      ahead = in.read();
    }
    return ahead;
  }

  private int take() throws IOException {
    int next = peek();
    ahead = NOTHING;
    if (next == '\n' || (next == '\r' && peek() != '\n')) {
      line++;
    }
    if (++characters > MOST_CHARACTERS) {
      throw new BadInputException(
          nodes.isEmpty()
              ? "is not a GLB, glTF, VRM or BVH file"
              : "its skeleton is longer than the limit of " + MOST_CHARACTERS + " characters");
    }
    return next;
  }

  private static boolean isSpace(int character) {
    return character >= 0 && (character <= ' ' || Character.isSpaceChar(character));
  }

  private static boolean isBrace(int character) {
    return character == '{' || character == '}';
  }

  private BadInputException unexpected(String wanted, String word) {
    return fault(
        word.isEmpty()
            ? "the file is cut short inside its skeleton"
            : "expected "
                + wanted
                + ", not '"
                + word.substring(0, Math.min(40, word.length()))
                + "'");
  }

  private BadInputException fault(String cause) {
    return new BadInputException("line " + line + ": " + cause);
  }
}

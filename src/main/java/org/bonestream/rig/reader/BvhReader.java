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

/**
 * Reads the skeleton and the first frame of a Biovision Hierarchy (BVH) file. The format has no
 * formal specification; Meredith and Maddock describe it in "Motion Capture File Formats Explained"
 * (2001).
 */
final class BvhReader {
  private static final int MAX_CHARACTERS = 8 << 20;
  private static final int NO_LOOKAHEAD = -2;

  private final Reader in;
  private final List<Node> nodes = new ArrayList<>();
  private final BvhChannels channels = new BvhChannels(nodes);
  private int lookahead = NO_LOOKAHEAD;
  private int characters;
  private int line = 1;

  BvhReader(Reader in) {
    this.in = new BufferedReader(in);
  }

  static RigFile read(Reader in) throws IOException {
    BvhReader reader = new BvhReader(in);
    reader.readSkeleton();
    return new RigFile(List.copyOf(reader.nodes), Map.of(), reader.readFirstFrame(), null, null);
  }

  /** Reads up to the end of the word MOTION. */
  BvhChannels readSkeleton() throws IOException {
    String token = nextToken();
    while (!token.equals("ROOT")) {
      if (token.isEmpty()) {
        throw new BadInputException("is not a GLB, glTF, VRM or BVH file");
      }
      token = nextToken();
    }
    for (; token.equals("ROOT"); token = nextToken()) {
      readJoint(-1, 0);
    }
    if (!token.isEmpty() && !token.equals("MOTION")) {
      throw unexpected("MOTION", token);
    }
    return channels;
  }

  private void readJoint(int parent, int depth) throws IOException {
    if (depth > Hierarchy.MAX_DEPTH || nodes.size() == Hierarchy.MAX_NODES) {
      throw error(
          "more than the limit of %d joints or %d levels"
              .formatted(Hierarchy.MAX_NODES, Hierarchy.MAX_DEPTH));
    }
    int index = nodes.size();
    String name = readName();
    Vector3d offset = new Vector3d();
    nodes.add(new Node(name, parent, offset, new Quaterniond(), new Vector3d(1), true, null));
    for (String token = nextToken(); !token.equals("}"); token = nextToken()) {
      switch (token) {
        case "OFFSET" -> offset.set(readNumber(), readNumber(), readNumber());
        case "CHANNELS" -> channels(index);
        case "JOINT" -> readJoint(index, depth + 1);
        case "END" -> {
          Vector3d tip = readEndSite();
          nodes.set(
              index, new Node(name, parent, offset, new Quaterniond(), new Vector3d(1), true, tip));
        }
        default -> throw unexpected("OFFSET, CHANNELS, JOINT, End Site or }", token);
      }
    }
  }

  private Vector3d readEndSite() throws IOException {
    readName();
    expect("OFFSET");
    Vector3d tip = new Vector3d(readNumber(), readNumber(), readNumber());
    expect("}");
    return tip;
  }

  private void channels(int node) throws IOException {
    for (double count = readNumber(); count > 0; count--) {
      String token = nextToken();
      if (!token.matches("[XYZ](POSITION|ROTATION|SCALE)")) {
        throw unexpected("a channel such as Xrotation", token);
      }
      channels.add(node, token);
    }
  }

  /**
   * Returns the joints' world rotations in the first frame, or none if that frame is incomplete.
   */
  private Map<Integer, Quaterniond> readFirstFrame() throws IOException {
    String token = nextToken();
    while (!token.isEmpty() && !token.contains("TIME")) {
      token = nextToken();
    }
    while (peek() >= 0 && peek() != '\n' && peek() != '\r') {
      consume();
    }
    double[] frame = new double[channels.size()];
    for (int i = 0; i < frame.length; i++) {
      frame[i] = parseNumber(nextToken());
      if (!Double.isFinite(frame[i])) {
        return Map.of();
      }
    }
    Map<Integer, Quaterniond> pose = new TreeMap<>();
    for (Quaterniond rotation : channels.rotations(frame)) {
      pose.put(pose.size(), rotation);
    }
    return pose;
  }

  /** Returns the words of the next line that has any, or none at the end of the file. */
  List<String> nextLine() throws IOException {
    characters = 0;
    List<String> words = new ArrayList<>();
    while (peek() >= 0 && (words.isEmpty() || (peek() != '\n' && peek() != '\r'))) {
      if (isSpace(peek())) {
        consume();
      } else {
        words.add(nextToken());
      }
    }
    return words;
  }

  /** Reads all text up to the brace that opens a joint, since names may hold spaces. */
  private String readName() throws IOException {
    StringBuilder name = new StringBuilder();
    for (int next = consume(); next != '{'; next = consume()) {
      if (next < 0) {
        throw unexpected("{", "");
      }
      name.append(isSpace(next) ? ' ' : (char) next);
    }
    return name.toString().strip();
  }

  private double readNumber() throws IOException {
    return number(nextToken());
  }

  double number(String token) {
    double value = parseNumber(token);
    if (!(Math.abs(value) < 1e9)) {
      throw unexpected("a number", token);
    }
    return value;
  }

  /**
   * Returns NaN if the token is not a number. Decimal commas are accepted, because some exporters
   * follow the computer's locale.
   */
  static double parseNumber(String token) {
    try {
      return Double.parseDouble(token.replace(',', '.'));
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  private void expect(String expected) throws IOException {
    String token = nextToken();
    if (!token.equals(expected)) {
      throw unexpected(expected, token);
    }
  }

  /** Returns the next word or brace in upper case, or an empty string at the end of the file. */
  private String nextToken() throws IOException {
    while (isSpace(peek())) {
      consume();
    }
    StringBuilder token = new StringBuilder();
    while (peek() >= 0 && !isSpace(peek()) && !(isBrace(peek()) && !token.isEmpty())) {
      token.append((char) consume());
      if (isBrace(token.charAt(0))) {
        break;
      }
    }
    return token.toString().toUpperCase(Locale.ROOT);
  }

  private int peek() throws IOException {
    if (lookahead == NO_LOOKAHEAD) {
      lookahead = in.read();
    }
    return lookahead;
  }

  private int consume() throws IOException {
    int next = peek();
    lookahead = NO_LOOKAHEAD;
    if (next == '\n' || (next == '\r' && peek() != '\n')) {
      line++;
    }
    if (++characters > MAX_CHARACTERS) {
      throw new BadInputException(
          nodes.isEmpty()
              ? "is not a GLB, glTF, VRM or BVH file"
              : "its skeleton or one frame is longer than the limit of "
                  + MAX_CHARACTERS
                  + " characters");
    }
    return next;
  }

  private static boolean isSpace(int character) {
    return character >= 0 && (character <= ' ' || Character.isSpaceChar(character));
  }

  private static boolean isBrace(int character) {
    return character == '{' || character == '}';
  }

  private BadInputException unexpected(String expected, String token) {
    return error(
        token.isEmpty()
            ? "the file is cut short inside its skeleton"
            : "expected "
                + expected
                + ", not '"
                + token.substring(0, Math.min(40, token.length()))
                + "'");
  }

  BadInputException error(String cause) {
    return new BadInputException("line " + line + ": " + cause);
  }
}

package org.bonestream.train.motion;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The key poses and families of {@code key-poses.txt}, which explains their notation. A pose is a
 * vector of channels: the angle of each {@link JointAxis}, then how far each sphere of the {@link
 * BodySurface} supports the body, from 0 to 1, and then the other constraints.
 */
final class KeyPoses {
  static final int ANGLES = JointAxis.ALL.size();

  /** The channel that lays the left foot flat. The right foot and the two hands follow. */
  static final int FLAT = ANGLES + BodySurface.SPHERES.size();

  static final int SEAT = FLAT + 4;
  static final int BAR = SEAT + 1;
  static final int BALANCE = BAR + 1;
  static final int CHANNELS = BALANCE + 1;

  /** A cycle of steps, each of which takes between the two times. */
  record Family(
      String name,
      boolean floor,
      double weight,
      double minSeconds,
      double maxSeconds,
      List<KeyStep> steps) {}

  /** A pose to move to. The body may pass through it without a stop, or jump on the way to it. */
  record KeyStep(Term pose, boolean passes, boolean jumps) {}

  /** Sets some channels. */
  interface Term {
    /**
     * Draws the values.
     *
     * @param depth from 0 to 1: the place in every range that is written with two dots
     * @param only the side to set, or 0 for both
     * @param mirror -1 to exchange left and right, or else 1
     */
    void draw(double[] pose, SplitMix64 random, double depth, int only, int mirror);
  }

  private record PoseChannel(String name, int side, boolean changesSign) {}

  private static final Pattern TERM =
      Pattern.compile("(?:([lr])\\.)?(@?[a-z-]+)(')?(?:=(-?\\d+)(?:(\\.\\.|~)(-?\\d+))?)?");

  final List<Family> families = new ArrayList<>();
  private final List<PoseChannel> channels = new ArrayList<>();
  private final Map<String, Term> poses = new HashMap<>();

  KeyPoses() {
    JointAxis.ALL.forEach(
        axis ->
            channels.add(
                new PoseChannel(
                    axis.name(), axis.side(), axis.side() == 0 && axis.axis().x() == 0)));
    BodySurface.SPHERES.forEach(
        sphere -> channels.add(new PoseChannel("@" + sphere.name(), sphere.side(), false)));
    for (int limb = 0; limb < 4; limb++) {
      channels.add(new PoseChannel(limb < 2 ? "@sole" : "@palm", 1 - 2 * (limb % 2), false));
    }
    List.of("@seat", "@bar", "@balance")
        .forEach(name -> channels.add(new PoseChannel(name, 0, false)));
    try (InputStream in =
        Objects.requireNonNull(KeyPoses.class.getResourceAsStream("key-poses.txt"))) {
      new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.isBlank() && !line.startsWith("#"))
          .forEach(this::define);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void define(String line) {
    String[] parts = line.split(": +", 2);
    String[] head = parts[0].split(" +|\\.\\.", -1);
    if (head.length == 1) {
      poses.put(head[0], parse(parts[1]));
      return;
    }
    List<KeyStep> steps =
        Arrays.stream(parts[1].split(" +", -1))
            .map(
                step ->
                    new KeyStep(
                        parse(step.replaceAll("[>^]", "")), step.endsWith(">"), step.endsWith("^")))
            .toList();
    double[] numbers = Arrays.stream(head, 2, 5).mapToDouble(Double::parseDouble).toArray();
    families.add(
        new Family(head[1], head[0].equals("floor"), numbers[0], numbers[1], numbers[2], steps));
  }

  private Term parse(String text) {
    if (text.contains(" ") || text.contains(",")) {
      List<Term> all = Arrays.stream(text.split("[ ,]+", -1)).map(this::parse).toList();
      return (pose, random, depth, only, mirror) ->
          all.forEach(term -> term.draw(pose, random, depth, only, mirror));
    }
    if (text.contains("|")) {
      List<Term> any = Arrays.stream(text.split("\\|", -1)).map(this::parse).toList();
      return (pose, random, depth, only, mirror) ->
          any.get(random.nextInt(any.size())).draw(pose, random, depth, only, mirror);
    }
    Matcher word = TERM.matcher(text);
    if (!word.matches()) {
      throw new IllegalStateException("key-poses.txt: cannot read " + text);
    }
    int side = word.group(1) == null ? 0 : word.group(1).equals("l") ? 1 : -1;
    int flip = word.group(3) == null ? 1 : -1;
    Term named = word.group(4) == null ? poses.get(word.group(2)) : null;
    Term term = named == null ? assignment(word) : named;
    return (pose, random, depth, only, mirror) -> {
      if (side * mirror * only >= 0) {
        term.draw(pose, random, depth, side == 0 ? only : side * mirror, mirror * flip);
      }
    };
  }

  private Term assignment(Matcher word) {
    int[] targets =
        IntStream.range(0, CHANNELS)
            .filter(i -> channels.get(i).name().equals(word.group(2)))
            .toArray();
    if (targets.length == 0) {
      throw new IllegalStateException("key-poses.txt: nothing is called " + word.group(2));
    }
    double unit = targets[0] < ANGLES ? Math.toRadians(1) : 1;
    double from = word.group(4) == null ? 1 : unit * Integer.parseInt(word.group(4));
    double to = word.group(6) == null ? from : unit * Integer.parseInt(word.group(6));
    boolean independent = "~".equals(word.group(5));
    return (pose, random, depth, only, mirror) -> {
      double value = from + (to - from) * (independent ? random.uniform(0, 1) : depth);
      for (int i : targets) {
        if (channels.get(i).side() * only >= 0) {
          pose[i] = channels.get(i).changesSign() ? mirror * value : value;
        }
      }
    };
  }
}

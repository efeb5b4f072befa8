package org.bonestream.export;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * A BVH file or a GLB's last animation, played with plain matrices and none of the product's code.
 */
public final class PlayedAnimation {
  private interface LocalTransforms {
    Matrix4d at(int node, int frame);
  }

  public final List<String> names = new ArrayList<>();
  private final Map<Integer, Integer> parents = new HashMap<>();
  private final LocalTransforms locals;
  private int frames;

  public PlayedAnimation(Path file) throws IOException {
    locals =
        file.toString().endsWith(".bvh") ? bvh(Files.readString(file)) : glb(GlbFile.read(file));
  }

  public int frames() {
    return frames;
  }

  /** A node's world matrix in the file's units; frame -1 is the rest pose. */
  public Matrix4d world(int node, int frame) {
    Matrix4d local = locals.at(node, frame);
    return parents.containsKey(node) ? world(parents.get(node), frame).mul(local) : local;
  }

  public Vector3d position(String name, int frame) {
    return world(node(name), frame).getTranslation(new Vector3d());
  }

  public Quaterniond rotation(String name, int frame) {
    return world(node(name), frame).getUnnormalizedRotation(new Quaterniond()).normalize();
  }

  public String parent(String name) {
    return names.get(parents.get(node(name)));
  }

  private int node(String name) {
    int node = names.indexOf(names.contains(name) ? name : name.replace(' ', '_'));
    if (node < 0) {
      throw new AssertionError("no node " + name + " among " + names);
    }
    return node;
  }

  private LocalTransforms bvh(String text) {
    Iterator<String> tokens = List.of(text.strip().split("\\s+")).iterator();
    List<Vector3d> offsets = new ArrayList<>();
    List<Integer> firstColumns = new ArrayList<>();
    List<String> channels = new ArrayList<>();
    Deque<Integer> open = new ArrayDeque<>();
    for (String token = tokens.next(); !token.equals("Time:"); token = tokens.next()) {
      switch (token) {
        case "ROOT", "JOINT", "End" -> {
          if (!open.isEmpty()) {
            parents.put(names.size(), open.peek());
          }
          open.push(names.size());
          names.add(tokens.next());
          firstColumns.add(channels.size());
        }
        case "OFFSET" -> offsets.add(new Vector3d(number(tokens), number(tokens), number(tokens)));
        case "CHANNELS" -> {
          for (double count = number(tokens); count > 0; count--) {
            channels.add(tokens.next());
          }
        }
        case "}" -> open.pop();
        case "Frames:" -> frames = (int) number(tokens);
        default -> {}
      }
    }
    firstColumns.add(channels.size());
    tokens.next();
    double[] values = new double[frames * channels.size()];
    Arrays.setAll(values, i -> number(tokens));
    return (node, frame) -> {
      Matrix4d local = new Matrix4d().translation(offsets.get(node));
      for (int column = firstColumns.get(node);
          frame >= 0 && column < firstColumns.get(node + 1);
          column++) {
        Vector3d axis = new Vector3d().setComponent(channels.get(column).charAt(0) - 'X', 1);
        double value = values[frame * channels.size() + column];
        if (channels.get(column).endsWith("position")) {
          local.translate(axis.mul(value));
        } else {
          local.rotate(Math.toRadians(value), axis);
        }
      }
      return local;
    };
  }

  private static double number(Iterator<String> tokens) {
    return Double.parseDouble(tokens.next());
  }

  private LocalTransforms glb(GlbFile glb) {
    JsonNode nodes = glb.json().get("nodes");
    for (JsonNode node : nodes) {
      node.path("children").forEach(child -> parents.put(child.asInt(), names.size()));
      names.add(node.path("name").asText());
    }
    Map<String, float[][]> tracks = new HashMap<>();
    List.of("translation", "rotation", "scale")
        .forEach(path -> tracks.put(path, new float[nodes.size()][]));
    for (JsonNode channel : glb.lastAnimation().get("channels")) {
      JsonNode sampler = glb.lastAnimation().get("samplers").get(channel.get("sampler").asInt());
      tracks.get(channel.at("/target/path").asText())[channel.at("/target/node").asInt()] =
          glb.floats(sampler.get("output"));
      frames = Math.max(frames, glb.floats(sampler.get("input")).length);
    }
    return (index, frame) -> {
      JsonNode node = nodes.get(index);
      if (node.has("matrix")) {
        return new Matrix4d().set(numbers(node.get("matrix"), null, -1, new double[16]));
      }
      double[] q = numbers(node.path("rotation"), tracks.get("rotation")[index], frame, 0, 0, 0, 1);
      return new Matrix4d()
          .translation(
              new Vector3d(
                  numbers(
                      node.path("translation"), tracks.get("translation")[index], frame, 0, 0, 0)))
          .rotate(new Quaterniond(q[0], q[1], q[2], q[3]).normalize())
          .scale(
              new Vector3d(
                  numbers(node.path("scale"), tracks.get("scale")[index], frame, 1, 1, 1)));
    };
  }

  private static double[] numbers(JsonNode rest, float[] track, int frame, double... values) {
    Arrays.setAll(
        values,
        i ->
            track != null && frame >= 0
                ? track[Math.min(frame * values.length, track.length - values.length) + i]
                : rest.path(i).asDouble(values[i]));
    return values;
  }
}

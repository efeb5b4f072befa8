package org.bonestream.rig.scene;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;

/** Which node hangs from which. Nodes are indices, and -1 is none. */
public final class Hierarchy implements Serializable {
  public static final int MOST_NODES = 10_000;
  public static final int MOST_DEPTH = 256;

  private static final long serialVersionUID = 1;

  private final int[] parents;
  private final int[] depths;
  private final List<Integer> order;
  private final List<List<Integer>> children = new ArrayList<>();

  /** Refuses a cycle, and more than {@link #MOST_DEPTH} levels. */
  public Hierarchy(int[] parents) {
    this.parents = parents.clone();
    depths = new int[parents.length];
    for (int node = 0; node < parents.length; node++) {
      children.add(new ArrayList<>());
      for (int above = parents[node]; above >= 0; above = parents[above]) {
        if (++depths[node] > MOST_DEPTH) {
          throw endless(above);
        }
      }
    }
    order =
        IntStream.range(0, parents.length)
            .boxed()
            .sorted(Comparator.comparingInt(node -> depths[node]))
            .toList();
    for (int node : order) {
      if (parents[node] >= 0) {
        children.get(parents[node]).add(node);
      }
    }
  }

  private BadInputException endless(int start) {
    int node = start;
    for (int step = 0; step < parents.length && node >= 0; step++) {
      node = parents[node];
    }
    return new BadInputException(
        node < 0
            ? "its nodes are nested deeper than the limit of " + MOST_DEPTH
            : "its nodes form a cycle: node " + node + " is its own ancestor");
  }

  public int size() {
    return parents.length;
  }

  public int parent(int node) {
    return parents[node];
  }

  public int[] parents() {
    return parents.clone();
  }

  /** Every node, the shallowest first. */
  public List<Integer> order() {
    return order;
  }

  public List<Integer> children(int node) {
    return children.get(node);
  }

  /** Whether a node is {@code top} or hangs from it. */
  public boolean isUnder(int node, int top) {
    int at = node;
    while (at >= 0 && at != top) {
      at = parents[at];
    }
    return at >= 0;
  }

  /** A node and all that hang from it, the shallowest first. */
  public List<Integer> subtree(int top) {
    List<Integer> found = new ArrayList<>(List.of(top));
    for (int next = 0; next < found.size(); next++) {
      found.addAll(children.get(found.get(next)));
    }
    return found;
  }

  /** The deepest node that both are {@link #isUnder under}, or -1. */
  public int fork(int one, int other) {
    int a = one;
    int b = other;
    while (a != b && a >= 0 && b >= 0) {
      if (depths[a] > depths[b]) {
        a = parents[a];
      } else {
        b = parents[b];
      }
    }
    return a == b ? a : -1;
  }

  /** The nodes from just below {@code top} down to {@code node}, which is under it. */
  public List<Integer> path(int top, int node) {
    List<Integer> path = new ArrayList<>();
    for (int at = node; at != top; at = parents[at]) {
      path.add(at);
    }
    Collections.reverse(path);
    return path;
  }
}

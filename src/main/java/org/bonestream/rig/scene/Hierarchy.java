package org.bonestream.rig.scene;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;

/** The parent of each node, with queries on the tree. Nodes are indices, and -1 means none. */
public final class Hierarchy implements Serializable {
  public static final int MAX_NODES = 10_000;
  public static final int MAX_DEPTH = 256;

  private static final long serialVersionUID = 1;

  private final int[] parents;
  private final int[] depths;
  private final List<Integer> breadthFirst;
  private final List<List<Integer>> children = new ArrayList<>();

  /** Refuses a cycle, and more than {@link #MAX_DEPTH} levels. */
  public Hierarchy(int[] parents) {
    this.parents = parents.clone();
    depths = new int[parents.length];
    for (int node = 0; node < parents.length; node++) {
      children.add(new ArrayList<>());
      for (int ancestor = parents[node]; ancestor >= 0; ancestor = parents[ancestor]) {
        if (++depths[node] > MAX_DEPTH) {
          throw cycleOrDepthError(ancestor);
        }
      }
    }
    breadthFirst =
        IntStream.range(0, parents.length)
            .boxed()
            .sorted(Comparator.comparingInt(node -> depths[node]))
            .toList();
    for (int node : breadthFirst) {
      if (parents[node] >= 0) {
        children.get(parents[node]).add(node);
      }
    }
  }

  private BadInputException cycleOrDepthError(int start) {
    int node = start;
    for (int step = 0; step < parents.length && node >= 0; step++) {
      node = parents[node];
    }
    return new BadInputException(
        node < 0
            ? "its nodes are nested deeper than the limit of " + MAX_DEPTH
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
  public List<Integer> breadthFirst() {
    return breadthFirst;
  }

  public List<Integer> children(int node) {
    return Collections.unmodifiableList(children.get(node));
  }

  /** Returns whether a node is {@code root} or one of its descendants. */
  public boolean isInSubtree(int node, int root) {
    int current = node;
    while (current >= 0 && current != root) {
      current = parents[current];
    }
    return current >= 0;
  }

  /** Returns a node and all its descendants, the shallowest first. */
  public List<Integer> subtree(int root) {
    List<Integer> found = new ArrayList<>(List.of(root));
    for (int next = 0; next < found.size(); next++) {
      found.addAll(children.get(found.get(next)));
    }
    return found;
  }

  /** Returns the lowest common ancestor, which may be one of the two nodes, or -1. */
  public int commonAncestor(int one, int other) {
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

  /** Returns the nodes from just below {@code root} down to its descendant {@code node}. */
  public List<Integer> path(int root, int node) {
    List<Integer> path = new ArrayList<>();
    for (int current = node; current != root; current = parents[current]) {
      path.add(current);
    }
    Collections.reverse(path);
    return path;
  }
}

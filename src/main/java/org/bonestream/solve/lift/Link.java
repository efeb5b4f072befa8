package org.bonestream.solve.lift;

import static org.bonestream.capture.Landmark.LEFT_ANKLE;
import static org.bonestream.capture.Landmark.LEFT_EAR;
import static org.bonestream.capture.Landmark.LEFT_ELBOW;
import static org.bonestream.capture.Landmark.LEFT_EYE;
import static org.bonestream.capture.Landmark.LEFT_FOOT_INDEX;
import static org.bonestream.capture.Landmark.LEFT_HEEL;
import static org.bonestream.capture.Landmark.LEFT_HIP;
import static org.bonestream.capture.Landmark.LEFT_KNEE;
import static org.bonestream.capture.Landmark.LEFT_SHOULDER;
import static org.bonestream.capture.Landmark.LEFT_WRIST;
import static org.bonestream.capture.Landmark.NOSE;
import static org.bonestream.capture.Landmark.PELVIS;
import static org.bonestream.capture.Landmark.THORAX;
import static org.bonestream.capture.Landmark.opposite;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Landmark;

/**
 * A line between two landmarks, whose 3D form the network tells from its picture. Here the pelvis
 * and the thorax are the middles of the hips and of the shoulders.
 *
 * @param metres its length on a usual adult
 */
public record Link(int from, int to, double metres) {
  /** A landmark gets its depth from the first link that ends at it. */
  public static final List<Link> ALL = all();

  /** The links before this index show the body's size, and are followed through time. */
  public static final int MAIN = 14;

  private static List<Link> all() {
    List<Link> links = new ArrayList<>();
    add(links, PELVIS, THORAX, 0.48);
    add(links, PELVIS, LEFT_HIP, 0.1);
    add(links, LEFT_HIP, LEFT_KNEE, 0.45);
    add(links, LEFT_KNEE, LEFT_ANKLE, 0.44);
    add(links, THORAX, LEFT_SHOULDER, 0.17);
    add(links, LEFT_SHOULDER, LEFT_ELBOW, 0.285);
    add(links, LEFT_ELBOW, LEFT_WRIST, 0.25);
    add(links, THORAX, NOSE, 0.24);
    add(links, NOSE, LEFT_EAR, 0.13);
    add(links, NOSE, LEFT_EYE, 0.05);
    add(links, LEFT_ANKLE, LEFT_HEEL, 0.09);
    add(links, LEFT_HEEL, LEFT_FOOT_INDEX, 0.21);
    // These show the head of someone whose nose is turned away.
    add(links, THORAX, LEFT_EAR, 0.22);
    return List.copyOf(links);
  }

  /** With its twin on the right, if it has one. */
  private static void add(List<Link> links, Landmark from, Landmark to, double metres) {
    links.add(new Link(from.ordinal(), to.ordinal(), metres));
    if (opposite(to.ordinal()) != to.ordinal()) {
      links.add(new Link(opposite(from.ordinal()), opposite(to.ordinal()), metres));
    }
  }
}

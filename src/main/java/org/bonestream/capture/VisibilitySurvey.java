package org.bonestream.capture;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/**
 * Finds out whether a source gives a visibility at all. Some detectors and scripts leave the field
 * at 0 for every point, which would otherwise read as a body that is never seen. World and image
 * landmarks are surveyed apart, since a detector may fill in only one of them.
 */
public final class VisibilitySurvey implements Stateful {
  private static final int STRIDE = Frame.Landmarks.STRIDE;

  /**
   * What the points of a list have shown so far. It only moves down. The constants are stored by
   * name.
   */
  public enum Evidence {
    NONE,
    ONLY_ZEROS,
    /** A point had a visibility above 0, or none. So a 0 means that a point was lost. */
    OTHER;

    /** The evidence after one more array of a {@link Frame.Landmarks}. */
    public Evidence with(float[] points) {
      Evidence found = this;
      for (int at = 0; at < points.length && found != OTHER; at += STRIDE) {
        float visibility = points[at + 3];
        // Zeros for the coordinates, and a negative visibility, stand for a missing point.
        boolean present = !Float.isNaN(points[at]) && (points[at] != 0 || points[at + 1] != 0);
        if (present && !(visibility < 0)) {
          found = visibility == 0 ? ONLY_ZEROS : OTHER;
        }
      }
      return found;
    }

    /**
     * Returns the points with no visibility if it has been 0 throughout, and otherwise as they are.
     */
    public float[] interpret(float[] points) {
      if (this != ONLY_ZEROS) {
        return points;
      }
      float[] changed = points.clone();
      for (int at = 3; at < changed.length; at += STRIDE) {
        changed[at] = changed[at] == 0 ? Float.NaN : changed[at];
      }
      return changed;
    }
  }

  private Evidence world = Evidence.NONE;
  private Evidence image = Evidence.NONE;

  /**
   * Surveys a frame. Returns true if it shows that the zeros of earlier frames meant lost points.
   */
  public boolean add(Frame.Landmarks landmarks) {
    Evidence worldBefore = world;
    Evidence imageBefore = image;
    world = world.with(landmarks.world());
    image = image.with(landmarks.image());
    return (worldBefore == Evidence.ONLY_ZEROS && world != worldBefore)
        || (imageBefore == Evidence.ONLY_ZEROS && image != imageBefore);
  }

  /** Returns the landmarks without a visibility that has been 0 throughout. */
  public Frame.Landmarks interpret(Frame.Landmarks landmarks) {
    return world != Evidence.ONLY_ZEROS && image != Evidence.ONLY_ZEROS
        ? landmarks
        : new Frame.Landmarks(
            landmarks.layout(),
            world.interpret(landmarks.world()),
            image.interpret(landmarks.image()),
            landmarks.width(),
            landmarks.height());
  }

  public void report(String camera, Findings findings) {
    List<String> lists = new ArrayList<>();
    if (world == Evidence.ONLY_ZEROS) {
      lists.add("world");
    }
    if (image == Evidence.ONLY_ZEROS) {
      lists.add("image");
    }
    if (!lists.isEmpty()) {
      findings.note(
          "the visibility of the %s landmarks%s is 0 throughout, and was read as not given"
              .formatted(
                  String.join(" and ", lists), camera.isEmpty() ? "" : " of camera " + camera));
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    world = Evidence.valueOf(io.text(world.name()));
    image = Evidence.valueOf(io.text(image.name()));
  }
}

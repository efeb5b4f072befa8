package org.bonestream.acquisition;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.detect.DetectedFrame;
import org.bonestream.detect.DetectedPose;

/**
 * Makes one performer's messages from what all cameras detect. It ends the take where going on
 * could join two people in it.
 */
final class TakeSender {
  private final String performer;
  private final String take;
  private final Consumer<Frame> out;
  private final CaptureListener listener;
  private final Map<String, PerformerSelector> selectors = new HashMap<>();

  /** The cameras whose latest image showed the performer. */
  private final Set<String> following = new HashSet<>();

  /** The cameras that have frames in the open take. */
  private final Set<String> open = new HashSet<>();

  private long startUs = Long.MAX_VALUE;
  private int takes = 1;
  private boolean takeHasPerformer;

  /** {@code take} is empty to let the job name it. */
  TakeSender(String performer, String take, Consumer<Frame> out, CaptureListener listener) {
    this.performer = performer;
    this.take = take;
    this.out = out;
    this.listener = listener;
  }

  /** Sends a frame for the image, and returns whether the performer is in it. */
  synchronized boolean send(String camera, DetectedFrame detected) {
    startUs = Math.min(startUs, detected.timestampUs());
    PerformerSelector.PerformerChoice choice =
        selectors.computeIfAbsent(camera, unused -> new PerformerSelector()).select(detected);
    DetectedPose pose = choice.pose();
    following.remove(camera);
    for (PerformerSelector.SelectionEvent event : choice.events()) {
      String place =
          String.format(
              Locale.ROOT,
              "%s at %.1f s: ",
              camera,
              (double) (detected.timestampUs() - startUs) / 1e6);
      switch (event) {
        case RETURNED -> returned(place);
        case BYSTANDER ->
            listener.warn(
                place
                    + "another person is in view and is left out; "
                    + performer
                    + " is "
                    + position(Objects.requireNonNull(pose)));
        case CROSSING ->
            listener.warn(
                place
                    + "somebody passes close to "
                    + performer
                    + "; check that the take keeps to the right person");
      }
    }
    if (pose != null) {
      following.add(camera);
      takeHasPerformer = true;
    }
    open.add(camera);
    out.accept(
        new Frame(
            performer,
            camera,
            take.isEmpty() || takes == 1 ? take : take + "-" + takes,
            detected.timestampUs(),
            new Frame.Landmarks(
                Layout.DEFAULT,
                pose == null ? Frame.ABSENT : pose.world(),
                pose == null ? Frame.ABSENT : pose.image(),
                detected.width(),
                detected.height())));
    return pose != null;
  }

  private void returned(String place) {
    if (selectors.values().stream().noneMatch(PerformerSelector::sawOthers)) {
      listener.note(place + "somebody is in view again, and is taken for " + performer);
    } else if (following.isEmpty() && takeHasPerformer) {
      listener.warn(
          place
              + performer
              + " was lost among other people, so a new take begins with the person now in view");
      out.accept(Frame.end(performer, ""));
      open.clear();
      takes++;
      takeHasPerformer = false;
    } else {
      listener.warn(
          place
              + "this camera lost "
              + performer
              + " among other people, and may now follow one of those");
    }
  }

  /** By the nose, which is the first landmark. */
  private static String position(DetectedPose pose) {
    return Math.round(100 * pose.image()[0])
        + "% of the way from the image's left edge to its right";
  }

  /** The camera has gone away, and may come back. */
  synchronized void lost(String camera) {
    following.remove(camera);
  }

  /** Ends only this camera, since other processes may send further cameras of the take. */
  synchronized void end(String camera) {
    following.remove(camera);
    if (open.remove(camera)) {
      out.accept(Frame.end(performer, camera));
    }
  }
}

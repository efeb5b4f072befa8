package org.bonestream.solve.body.root;

import java.util.List;
import java.util.function.Consumer;
import org.bonestream.filter.LinearKalman;
import org.bonestream.filter.Lookahead;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.floor.UngroundedPose;

/**
 * Finds the root's path with both past and future, by a backward pass over a {@link RootFilter}.
 * Give it each pose in rising time, then call {@link #end}.
 */
public final class RootSmoother {
  private static final double MARGIN_SECONDS = 4;

  private record FilteredPose(UngroundedPose pose, LinearKalman.FilteredState root) {}

  private final RootFilter filter;
  private final Skeleton skeleton;
  private final Consumer<UngroundedPose> out;
  private final Lookahead<FilteredPose> lookahead =
      new Lookahead<>(MARGIN_SECONDS, each -> each.pose.pose().timestampUs(), this::finish);

  public RootSmoother(Skeleton skeleton, double strength, Consumer<UngroundedPose> out) {
    filter = new RootFilter(strength, true);
    this.skeleton = skeleton;
    this.out = out;
  }

  public void accept(Pose pose, RootEvidence evidence) {
    lookahead.accept(new FilteredPose(filter.place(pose, skeleton, evidence), filter.snapshot()));
  }

  /** Emits the poses that still wait. More may follow, after a cut. */
  public void end() {
    lookahead.end();
  }

  private void finish(List<FilteredPose> window, int from, int to) {
    double[] adjoint = new double[RootFilter.STATES];
    double[][] roots = new double[window.size()][];
    for (int i = window.size() - 1; i >= from; i--) {
      roots[i] = window.get(i).root.smoothed(adjoint);
    }
    for (int i = from; i < to; i++) {
      UngroundedPose filtered = window.get(i).pose;
      out.accept(RootFilter.withRoot(filtered.pose(), roots[i], filtered.evidence()));
    }
  }
}

package org.bonestream.train;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.bonestream.capture.Observation;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.lift.Lifters;
import org.bonestream.solve.lift.Link;
import org.bonestream.solve.lift.LiveLifter;
import org.bonestream.solve.lift.Sketch;
import org.bonestream.solve.lift.SketchWindow;
import org.bonestream.solve.lift.VirtualCamera;
import org.bonestream.solve.net.Mlp;
import org.bonestream.train.motion.MotionAugmenter;
import org.bonestream.train.motion.MotionClip;
import org.bonestream.train.motion.MotionLibrary;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Vector3d;

/** The network that gives depth to flat keypoints. */
final class LifterRecipe implements Recipe {
  private static final List<Integer> WIDTHS =
      List.of(SketchWindow.SIZE, 256, 256, 256, 3 * Link.ALL.size());
  private static final int EXAMPLES = 4_000_000;
  private static final int MAX_FRAMES = 150;
  private static final int FRAMES_PER_EXAMPLE = 3;
  private static final double FIELD_OF_VIEW = SolveSettings.DEFAULTS.fieldOfView();

  /** Of the links: thighs, lower legs, upper arms and forearms. */
  private static final List<Integer> LIMBS = List.of(3, 4, 5, 6, 9, 10, 11, 12);

  @Override
  public byte[] train(MotionLibrary motion, long seed, double effort, Consumer<String> progress) {
    Trainer.Schedule plan =
        new Trainer.Schedule(WIDTHS, (int) (EXAMPLES * effort), 2.5e-3, 0.05, seed);
    return Trainer.train(new LifterDataset(new MotionAugmenter(motion)), plan, progress).toBytes();
  }

  @Override
  public String evaluate(byte[] model, MotionLibrary motion) {
    Mlp network = Mlp.fromBytes(model);
    SplitMix64 dice = new SplitMix64(0);
    double[] offline = new double[2];
    double[] live = new double[2];
    for (MotionClip piece : MotionClip.split(motion, MAX_FRAMES, FlatDetector.FRAME_STEP)) {
      FlatDetector filmed = FlatDetector.film(piece, dice);
      List<Observation> lifted = new ArrayList<>();
      Lifters.lift(network, filmed.seen(), SolveSettings.DEFAULTS, lifted::add);
      LiveLifter lifter = Lifters.live(network, SolveSettings.DEFAULTS);
      for (int frame = 0; frame < piece.frames(); frame++) {
        compare(lifted.get(frame), filmed.truth()[frame], offline);
        compare(lifter.lift(filmed.seen().get(frame)), filmed.truth()[frame], live);
      }
    }
    return String.format(
        Locale.ROOT,
        "offline: direction %.1f deg\nlive: direction %.1f deg",
        Math.toDegrees(offline[0] / Math.max(1, offline[1])),
        Math.toDegrees(live[0] / Math.max(1, live[1])));
  }

  /** Adds the limbs that were seen to a sum of angles and a count. */
  private static void compare(Observation lifted, Vector3d[] truth, double[] sums) {
    VirtualCamera view = new VirtualCamera(lifted, FIELD_OF_VIEW);
    for (int index : LIMBS) {
      Link link = Link.ALL.get(index);
      if (lifted.hasPoint(link.from()) && lifted.hasPoint(link.to())) {
        Vector3d found = point(lifted, link.to()).sub(point(lifted, link.from()));
        sums[0] += found.angle(span(link, truth, view));
        sums[1]++;
      }
    }
  }

  private static Vector3d point(Observation seen, int landmark) {
    float[] points = seen.points();
    return new Vector3d(points[3 * landmark], points[3 * landmark + 1], points[3 * landmark + 2]);
  }

  private static Vector3d span(Link link, Vector3d[] truth, VirtualCamera view) {
    return view.fromCamera(truth[link.to()].sub(truth[link.from()], new Vector3d()));
  }

  /** Teaches each link's vector in the view's axes, as a multiple of its usual length. */
  private record LifterDataset(MotionAugmenter improviser) implements Trainer.Dataset {
    @Override
    public void draw(SplitMix64 dice, Consumer<Trainer.Example> out) {
      FlatDetector filmed =
          FlatDetector.film(improviser.next(dice, MAX_FRAMES, FlatDetector.FRAME_STEP), dice);
      List<Sketch> sketches = new ArrayList<>();
      List<float[]> targets = new ArrayList<>();
      for (int frame = 0; frame < filmed.seen().size(); frame++) {
        Observation seen = filmed.seen().get(frame);
        VirtualCamera view = new VirtualCamera(seen, FIELD_OF_VIEW);
        Sketch sketch = Sketch.of(seen.timestampUs(), view);
        if (sketch.showsSomebody()) {
          sketches.add(sketch);
          targets.add(target(filmed.truth()[frame], view));
        }
      }
      for (int i = 0; i < sketches.size(); i += FRAMES_PER_EXAMPLE) {
        List<Sketch> known = dice.chance(0.4) ? sketches.subList(0, i + 1) : sketches;
        out.accept(new Trainer.Example(SketchWindow.around(known, i), targets.get(i)));
      }
    }

    private static float[] target(Vector3d[] truth, VirtualCamera view) {
      float[] target = new float[3 * Link.ALL.size()];
      for (int i = 0; i < Link.ALL.size(); i++) {
        Vector3d span = span(Link.ALL.get(i), truth, view).div(Link.ALL.get(i).metres());
        for (int axis = 0; axis < 3; axis++) {
          target[3 * i + axis] = (float) span.get(axis);
        }
      }
      return target;
    }

    @Override
    public double loss(float[] output, float[] target, float[] gradient) {
      Losses losses = new Losses(output, target, gradient);
      double loss = 0;
      for (int i = 0; i < Link.ALL.size(); i++) {
        double weight = i == 0 || LIMBS.contains(i) ? 1 : 0.3;
        // The picture shows the other two axes already.
        loss += losses.charbonnier(3 * i, 2, 0.3 * weight, 0.05);
        loss += losses.charbonnier(3 * i + 2, 1, weight, 0.1);
      }
      return loss;
    }
  }
}

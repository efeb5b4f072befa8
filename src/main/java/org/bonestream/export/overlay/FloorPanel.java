package org.bonestream.export.overlay;

import java.util.List;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Motion;
import org.joml.Quaterniond;
import org.joml.Vector2d;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * The solved skeleton on its floor, from a fixed direction. The view follows the performer, and the
 * grid stays in place, so travel and sliding feet show.
 */
final class FloorPanel implements Panel {
  private static final double GRID_METERS = 0.5;
  private static final int GRID_CELLS = 6;
  private static final int GRID_COLOR = 0x6f7d92;
  private static final int SHADOW_COLOR = 0x0b0d11;

  /** These lengths are for a body of the standard size. */
  private static final double DISTANCE_METERS = 6;

  private static final double VIEW_HEIGHT_METERS = 2.75;
  private static final double TARGET_HEIGHT_METERS = 0.98;
  private static final double MAX_LAG_METERS = 0.25;
  private static final double LAG_SECONDS = 0.5;
  private static final double ELEVATION_RAD = Math.toRadians(12);

  private final MotionCursor motion;
  private final Quaterniond rotation;
  private final String title;
  private @Nullable Vector3d target;
  private long lastUs;

  /** {@code heading} turns model space about +Y, in radians; at 0 the view is from +Z. */
  FloorPanel(Motion take, double heading, String title) {
    motion = new MotionCursor(take);
    rotation = new Quaterniond().rotationX(ELEVATION_RAD).rotateY(heading);
    this.title = title;
  }

  @Override
  public double aspect() {
    return 0.8;
  }

  @Override
  public void draw(RgbCanvas canvas, long timeUs) {
    StickFigure figure = motion.at(timeUs);
    Vector3d followed = follow(figure, timeUs);
    Vector3d translation =
        rotation
            .transform(followed, new Vector3d())
            .negate()
            .sub(0, 0, DISTANCE_METERS * figure.scale);
    Projection view =
        new Projection(
            rotation,
            translation,
            new Vector2d(canvas.height * DISTANCE_METERS / VIEW_HEIGHT_METERS),
            new Vector2d(canvas.width, canvas.height).div(2));
    canvas.fill(BACKGROUND_COLOR);
    drawGrid(canvas, view, followed);
    figure.drawOnFloor(canvas, view, SHADOW_COLOR);
    figure.draw(canvas, view, false);
    Panel.caption(canvas, title);
  }

  /** It rises only for a performer who is well off the floor. */
  private Vector3d follow(StickFigure figure, long timeUs) {
    Vector3d wanted = figure.middle();
    wanted.y = Math.max(TARGET_HEIGHT_METERS * figure.scale, wanted.y - 0.3 * figure.scale);
    Vector3d lag =
        target == null
            ? new Vector3d()
            : target
                .sub(wanted)
                .mul(1 - Ramps.lagFraction((double) (timeUs - lastUs) / 1e6, LAG_SECONDS));
    if (lag.length() > MAX_LAG_METERS * figure.scale) {
      lag.normalize(MAX_LAG_METERS * figure.scale);
    }
    lastUs = timeUs;
    target = wanted.add(lag);
    return target;
  }

  /** Each edge of each cell is a line of its own, so that the grid can fade with distance. */
  private static void drawGrid(RgbCanvas canvas, Projection view, Vector3d center) {
    for (int row = -GRID_CELLS; row <= GRID_CELLS; row++) {
      for (int column = -GRID_CELLS; column <= GRID_CELLS; column++) {
        Vector3d corner =
            new Vector3d(
                    Math.rint(center.x / GRID_METERS) + column,
                    0,
                    Math.rint(center.z / GRID_METERS) + row)
                .mul(GRID_METERS);
        for (Vector3d end :
            List.of(
                new Vector3d(GRID_METERS, 0, 0).add(corner),
                new Vector3d(0, 0, GRID_METERS).add(corner))) {
          double distance = new Vector3d(corner).lerp(end, 0.5).distance(center.x, 0, center.z);
          double opacity = 0.7 * (1 - distance / (GRID_CELLS * GRID_METERS));
          if (opacity > 0) {
            view.line(canvas, corner, end, 0.6, GRID_COLOR, opacity);
          }
        }
      }
    }
  }
}

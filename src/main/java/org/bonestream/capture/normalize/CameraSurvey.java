package org.bonestream.capture.normalize;

import java.io.IOException;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.jspecify.annotations.Nullable;

/** What one camera's frames of one layout have shown of their conventions. */
final class CameraSurvey implements Stateful {
  private static final int FIRST_FRAMES = 30;

  /** Neighbouring frames tell the same, and a survey of each would cost as much as its solve. */
  private static final int LATER_STEP = 8;

  private final CaptureSettings settings;
  private final boolean wholeTake;
  private final WorldSurvey world = new WorldSurvey();
  private final ImageSurvey image = new ImageSurvey();

  /** World landmarks looked at as image ones, in case that is what they are. */
  private final ImageSurvey worldAsImage = new ImageSurvey();

  private String camera;
  private Layout layout;
  private int worldFrames;
  private int imageFrames;
  private int offered;
  private @Nullable Conventions conventions;

  /** Unless it is of the {@code wholeTake}, only the first frames with somebody in them count. */
  CameraSurvey(CaptureSettings settings, boolean wholeTake, String camera, Layout layout) {
    this.settings = settings;
    this.wholeTake = wholeTake;
    this.camera = camera;
    this.layout = layout;
  }

  boolean covers(Frame frame) {
    return layout == frame.layout() && camera.equals(frame.camera());
  }

  void add(Frame.Landmarks landmarks) {
    boolean sampled = wholeTake && offered++ % LATER_STEP == 0;
    boolean wantsWorld = (sampled || worldFrames < FIRST_FRAMES) && landmarks.world().length > 0;
    boolean wantsImage = (sampled || imageFrames < FIRST_FRAMES) && landmarks.image().length > 0;
    if (!wantsWorld && !wantsImage) {
      return;
    }
    SourceLandmarks inWorld = new SourceLandmarks(layout, landmarks.world());
    SourceLandmarks inImage = Conventions.imageBody(landmarks, Conventions.isTransposed(settings));
    if (wantsWorld && !inWorld.isEmpty()) {
      worldFrames++;
      world.add(inWorld, layout);
      if (world.isPicture()) {
        worldAsImage.add(inWorld, landmarks, true);
      }
      conventions = null;
    }
    if (wantsImage && !inImage.isEmpty()) {
      imageFrames++;
      image.add(inImage, landmarks, inWorld.isEmpty());
      if (!inWorld.isEmpty()) {
        image.compare(inImage, inWorld);
      }
      conventions = null;
    }
  }

  Conventions conventions() {
    if (conventions == null) {
      boolean misnamed = worldFrames > 0 && world.isPicture();
      ImageSurvey picture = imageFrames > 0 ? image : misnamed ? worldAsImage : null;
      conventions =
          new Conventions(
              settings, layout, worldFrames > 0 && !misnamed ? world : null, picture, misnamed);
    }
    return conventions;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    camera = io.text(camera);
    String label = io.text(layout.label());
    layout = Layout.named(label).orElseThrow(() -> new IOException("unknown layout " + label));
    worldFrames = io.integer(worldFrames);
    imageFrames = io.integer(imageFrames);
    world.transfer(io);
    image.transfer(io);
    worldAsImage.transfer(io);
  }
}

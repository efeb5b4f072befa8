package org.bonestream.capture;

import java.io.IOException;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;
import org.jspecify.annotations.Nullable;

/** What one camera's frames of one layout have shown of their conventions. */
final class Survey implements Stateful {
  private final CaptureSettings settings;
  private final int enoughFrames;
  private final WorldSurvey world = new WorldSurvey();
  private final ImageSurvey image = new ImageSurvey();

  /** World landmarks looked at as image ones, in case that is what they are. */
  private final ImageSurvey worldAsImage = new ImageSurvey();

  private String camera;
  private Layout layout;
  private int worldFrames;
  private int imageFrames;
  private @Nullable Conventions conventions;

  /** Frames after the first {@code enoughFrames} of each kind change nothing. */
  Survey(CaptureSettings settings, int enoughFrames, String camera, Layout layout) {
    this.settings = settings;
    this.enoughFrames = enoughFrames;
    this.camera = camera;
    this.layout = layout;
  }

  boolean covers(Frame frame) {
    return layout == frame.layout() && camera.equals(frame.camera());
  }

  String camera() {
    return camera;
  }

  void add(Frame.Landmarks landmarks) {
    boolean wantsWorld = worldFrames < enoughFrames && landmarks.world().length > 0;
    boolean wantsImage = imageFrames < enoughFrames && landmarks.image().length > 0;
    if (!wantsWorld && !wantsImage) {
      return;
    }
    Body inWorld = new Body(layout, landmarks.world());
    Body inImage = new Body(layout, landmarks.image());
    if (wantsWorld && !inWorld.isEmpty()) {
      worldFrames++;
      world.add(inWorld, layout);
      if (world.isPicture()) {
        worldAsImage.add(inWorld);
      }
      conventions = null;
    }
    if (wantsImage && !inImage.isEmpty()) {
      imageFrames++;
      image.add(inImage);
      if (!inWorld.isEmpty()) {
        image.add(inImage, inWorld);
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

package org.bonestream.capture.normalize;

import java.io.IOException;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.capture.VisibilitySurvey;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.jspecify.annotations.Nullable;

/**
 * Gathers statistics over one camera's frames of one layout, and infers their {@link Conventions}.
 */
final class CameraSurvey implements Stateful {

  /** This many frames with a person in them are always surveyed, from the start. */
  private static final int FIRST_FRAMES = 30;

  /**
   * Offline, one in this many later frames is surveyed too. Neighbouring frames add little, and
   * surveying a frame costs as much as solving it.
   */
  private static final int SAMPLE_INTERVAL = 8;

  private final CaptureSettings settings;
  private final boolean offline;
  private final VisibilitySurvey visibility = new VisibilitySurvey();
  private WorldSurvey world = new WorldSurvey();
  private ImageSurvey image = new ImageSurvey();

  /** Surveys the world landmarks as if they were image landmarks, in case they are mislabelled. */
  private ImageSurvey worldAsImage = new ImageSurvey();

  private String camera;
  private Layout layout;
  private int worldFrames;
  private int imageFrames;
  private int frameCount;
  private @Nullable Conventions conventions;

  /**
   * An {@code offline} survey samples the whole take. A live one uses only the first frames with a
   * person in them.
   */
  CameraSurvey(CaptureSettings settings, boolean offline, String camera, Layout layout) {
    this.settings = settings;
    this.offline = offline;
    this.camera = camera;
    this.layout = layout;
  }

  boolean matches(Frame frame) {
    return layout == frame.layout() && camera.equals(frame.camera());
  }

  /** Surveys only the visibility. Returns whether the conventions had to start again. */
  boolean preview(Frame.Landmarks landmarks) {
    boolean misread = visibility.add(landmarks);
    if (misread) {
      restart();
    }
    return misread;
  }

  /** Forgets the conventions, but not what is known of the visibility. */
  void restart() {
    world = new WorldSurvey();
    image = new ImageSurvey();
    worldAsImage = new ImageSurvey();
    worldFrames = 0;
    imageFrames = 0;
    frameCount = 0;
    conventions = null;
  }

  /** Surveys a frame. Returns whether it shows that earlier frames were lost, and were misread. */
  boolean add(Frame.Landmarks landmarks) {
    boolean misread = preview(landmarks);
    addToConventions(visibility.interpret(landmarks));
    return misread;
  }

  private void addToConventions(Frame.Landmarks landmarks) {
    boolean sampled = offline && frameCount++ % SAMPLE_INTERVAL == 0;
    boolean wantsWorld = (sampled || worldFrames < FIRST_FRAMES) && landmarks.world().length > 0;
    boolean wantsImage = (sampled || imageFrames < FIRST_FRAMES) && landmarks.image().length > 0;
    if (!wantsWorld && !wantsImage) {
      return;
    }
    SourceLandmarks inWorld = new SourceLandmarks(layout, landmarks.world());
    SourceLandmarks inImage =
        Conventions.imageLandmarks(landmarks, Conventions.isTransposed(settings));
    if (wantsWorld && !inWorld.isEmpty()) {
      worldFrames++;
      world.add(inWorld, layout);
      if (world.isImageSpace()) {
        worldAsImage.add(inWorld, landmarks, true);
      }
      conventions = null;
    }
    if (wantsImage && !inImage.isEmpty()) {
      imageFrames++;
      image.add(inImage, landmarks, inWorld.isEmpty());
      if (!inWorld.isEmpty()) {
        image.correlate(inImage, inWorld);
      }
      conventions = null;
    }
  }

  Observation convert(Frame frame) {
    return ToModelSpace.of(
        frame, visibility.interpret(ToModelSpace.landmarks(frame)), conventions());
  }

  void report(Findings findings) {
    ConventionNotes.report(conventions(), settings, findings);
    visibility.report(camera, findings);
  }

  private Conventions conventions() {
    if (conventions == null) {
      boolean worldIsImage = worldFrames > 0 && world.isImageSpace();
      ImageSurvey imageSurvey = imageFrames > 0 ? image : worldIsImage ? worldAsImage : null;
      conventions =
          new Conventions(
              settings,
              layout,
              worldFrames > 0 && !worldIsImage ? world : null,
              imageSurvey,
              worldIsImage);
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
    if (io.since(2)) {
      visibility.transfer(io);
    }
  }
}

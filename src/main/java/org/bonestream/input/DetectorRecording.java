package org.bonestream.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.bonestream.common.BadInputException;
import org.bonestream.detect.Detections;
import org.bonestream.input.infer.ArkitFrames;
import org.bonestream.input.infer.FrameOrder;
import org.bonestream.input.infer.LandmarkLists;
import org.bonestream.input.infer.ViewFrames;
import org.bonestream.input.raw.FrameSource;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.message.Reject;
import org.bonestream.video.Footage;

/**
 * A recording of a pose detector's output in any format other than the product's messages, from one
 * camera or from several. Reading it parses each source into a {@link RawRecording}, infers layout,
 * times and people, and merges the cameras' frames in time order.
 *
 * @param cameras the name of each source's camera; one empty name where there is one source
 */
record DetectorRecording(
    String name, String performer, List<CameraSource> sources, List<String> cameras, long bytes)
    implements Recording {

  /** The frame rate that is assumed for ARKit frames that have no times. */
  private static final double ARKIT_FPS = 60;

  @Override
  public List<Path> files() {
    return sources.stream().flatMap(source -> source.files().stream()).toList();
  }

  @Override
  public Map<String, Footage> footage() {
    Map<String, Footage> footage = new LinkedHashMap<>();
    for (int i = 0; i < sources.size(); i++) {
      if (sources.get(i) instanceof VideoSource video) {
        footage.put(cameras.get(i), video.footage());
      }
    }
    return footage;
  }

  @Override
  public Recording with(Detections detections) {
    return new DetectorRecording(
        name,
        performer,
        sources.stream()
            .map(source -> source instanceof VideoSource video ? video.with(detections) : source)
            .toList(),
        cameras,
        bytes);
  }

  @Override
  public boolean multiCamera() {
    return sources.size() > 1;
  }

  @Override
  public boolean anonymous() {
    return multiCamera();
  }

  @Override
  public void read(InputSettings settings, RecordingSink sink) {
    List<RawRecording> raws = new ArrayList<>();
    try {

      List<FrameSource> frameSources = new ArrayList<>();
      BadInputException failure = null;
      for (int i = 0; i < sources.size(); i++) {
        RawRecording raw = new RawRecording(sources.get(i).label().toString(), sink);
        raws.add(raw);
        try {
          sources.get(i).read(raw);
          frameSources.addAll(frameSources(raw, cameras.get(i), settings, sink));
        } catch (BadInputException e) {
          failure = e;
          // The other cameras still make a take.
          if (multiCamera()) {
            sink.reject(Reject.of(raw.name(), "camera left out: " + e.getMessage(), new byte[0]));
          }
        }
      }
      if (multiCamera()) {
        sink.note(
            sources.size()
                + " cameras of one take: "
                + String.join(", ", cameras)
                + " (--cameras apart converts each alone)");
      }
      if (FrameSource.merge(frameSources, sink::frame) == 0) {
        throw failure != null
            ? failure
            : new BadInputException(name + ": nobody is in any of its frames");
      }
    } finally {
      raws.forEach(RawRecording::close);
    }
  }

  private List<FrameSource> frameSources(
      RawRecording raw, String camera, InputSettings settings, RecordingSink sink) {
    raw.flush();
    if (!raw.hasBodies()) {
      throw raw.nothingFound();
    }
    LandmarkLists lists = ArkitFrames.isIn(raw) ? null : LandmarkLists.choose(raw, settings, sink);
    if (lists == null) {
      sink.note("layout arkit91");
    }
    List<FrameSource> frameSources = new ArrayList<>();
    for (RawRecording.CameraView view : raw.views()) {
      double defaultFps = lists == null ? ARKIT_FPS : FrameOrder.DEFAULT_FPS;
      FrameOrder order =
          new FrameOrder(raw.frames(view), raw.header(), defaultFps, settings.fps(), sink);
      String viewPerformer =
          view.performer().isEmpty() ? raw.header().performer() : view.performer();
      viewPerformer = viewPerformer.isEmpty() ? performer : viewPerformer;
      String viewCamera = camera.isEmpty() ? view.camera() : camera;
      frameSources.add(
          lists == null
              ? new ArkitFrames(order, viewPerformer, viewCamera)
              : new ViewFrames(
                  order,
                  lists,
                  raw.listsPeople(),
                  new RawRecording.CameraView(
                      multiCamera() ? viewPerformer + "/" + viewCamera : viewPerformer, viewCamera),
                  sink));
    }
    return frameSources;
  }
}

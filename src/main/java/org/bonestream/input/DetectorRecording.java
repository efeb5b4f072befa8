package org.bonestream.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.input.infer.FrameOrder;
import org.bonestream.input.infer.LandmarkLists;
import org.bonestream.input.infer.ViewFrames;
import org.bonestream.input.json.ArkitFrames;
import org.bonestream.input.raw.FrameSource;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.message.Reject;

/**
 * A recording that some script saved, from one camera or from several.
 *
 * @param cameras the name of each source's camera; one empty name where there is one source
 */
record DetectorRecording(
    String name, String performer, List<CameraSource> sources, List<String> cameras, long bytes)
    implements Recording {
  private static final double ARKIT_FPS = 60;

  @Override
  public List<Path> files() {
    return sources.stream().flatMap(source -> source.files().stream()).toList();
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
  public void read(InputSettings settings, RecordingSink given) {
    List<RawRecording> dumps = new ArrayList<>();
    try {
      RecordingSink sink = new NotesOnce(given);
      List<FrameSource> feeds = new ArrayList<>();
      BadInputException failure = null;
      for (int i = 0; i < sources.size(); i++) {
        RawRecording dump = new RawRecording(sources.get(i).label().toString(), sink);
        dumps.add(dump);
        try {
          sources.get(i).read(dump);
          feeds.addAll(feeds(dump, cameras.get(i), settings, sink));
        } catch (BadInputException e) {
          failure = e;
          // The other cameras still make a take.
          if (multiCamera()) {
            sink.reject(Reject.of(dump.name(), "camera left out: " + e.getMessage(), new byte[0]));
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
      if (FrameSource.merge(feeds, sink::frame) == 0) {
        throw failure != null
            ? failure
            : new BadInputException(name + ": nobody is in any of its frames");
      }
    } finally {
      dumps.forEach(RawRecording::close);
    }
  }

  private List<FrameSource> feeds(
      RawRecording dump, String camera, InputSettings settings, RecordingSink sink) {
    dump.flush();
    if (!dump.hasBodies()) {
      throw dump.nothingFound();
    }
    LandmarkLists lists =
        ArkitFrames.isIn(dump) ? null : LandmarkLists.choose(dump, settings, sink);
    if (lists == null) {
      sink.note("layout arkit91");
    }
    List<FrameSource> feeds = new ArrayList<>();
    for (RawRecording.CameraView view : dump.views()) {
      double usualFps = lists == null ? ARKIT_FPS : FrameOrder.USUAL_FPS;
      FrameOrder timeline =
          new FrameOrder(dump.shots(view), dump.header, usualFps, settings.fps(), sink);
      String who = view.performer().isEmpty() ? dump.header.performer : view.performer();
      who = who.isEmpty() ? performer : who;
      String where = camera.isEmpty() ? view.camera() : camera;
      feeds.add(
          lists == null
              ? ArkitFrames.feed(timeline, who, where)
              : new ViewFrames(
                  timeline,
                  lists,
                  dump.listsPeople(),
                  new RawRecording.CameraView(multiCamera() ? who + "/" + where : who, where),
                  sink));
    }
    return feeds;
  }

  /** Cameras and views mostly conclude the same, which is said once. */
  private static final class NotesOnce implements RecordingSink {
    private final RecordingSink sink;
    private final Set<String> said = new HashSet<>();

    NotesOnce(RecordingSink sink) {
      this.sink = sink;
    }

    @Override
    public void frame(Frame frame) {
      sink.frame(frame);
    }

    @Override
    public void reject(Reject reject) {
      sink.reject(reject);
    }

    @Override
    public void note(String note) {
      if (said.add(note)) {
        sink.note(note);
      }
    }

    @Override
    public void warn(String warning) {
      if (said.add(warning)) {
        sink.warn(warning);
      }
    }
  }
}

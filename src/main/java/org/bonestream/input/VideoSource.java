package org.bonestream.input;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.bonestream.detect.DetectedFrame;
import org.bonestream.detect.DetectedPose;
import org.bonestream.detect.Detections;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.input.raw.MessageText;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.video.VideoIndex;
import org.bonestream.video.VideoSegment;

/**
 * A video, whose detections are read as any detector's output is. So people are tracked and cameras
 * are joined by the same rules.
 */
record VideoSource(String path, Detections detections) implements CameraSource {
  @Override
  public Path label() {
    return Path.of(path);
  }

  @Override
  public List<Path> files() {
    return List.of(label());
  }

  @Override
  public void read(RawRecording recording) {
    VideoIndex index = VideoIndex.of(label());
    recording.markListsPeople();
    recording.explainEmpty("nobody is in view in this video");
    recording.header().setTimeField(FieldName.of("timestamp_us"));
    int damaged = 0;
    for (VideoSegment segment : index.segments()) {
      damaged += detections.read(segment, frame -> add(frame, recording), recording::note);
    }
    if (!index.warning().isEmpty()) {
      recording.warn(InputFiles.name(label()) + ": " + index.warning());
    } else if (damaged > 0) {
      recording.warn(
          InputFiles.name(label())
              + ": "
              + MessageText.count(damaged, "image")
              + " could not be decoded whole");
    }
  }

  private void add(DetectedFrame detected, RawRecording recording) {
    RawFrame frame =
        new RawFrame(
            String.format(
                Locale.ROOT, "%s at %.3f s", path, (double) detected.timestampUs() / 1e6));
    frame.setTime((double) detected.timestampUs());
    recording.header().offerImageSize(new float[] {detected.width(), detected.height()});
    for (DetectedPose person : detected.people()) {
      frame.addPerson(
          new RawFrame.RawPerson(
              "",
              List.of(
                  new RawPoints("world", RawPoints.Indexing.LISTED, person.world()),
                  new RawPoints("image", RawPoints.Indexing.LISTED, person.image()))));
    }
    recording.add(frame);
  }
}

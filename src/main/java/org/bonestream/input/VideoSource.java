package org.bonestream.input;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.function.Consumer;
import org.bonestream.common.BadInputException;
import org.bonestream.detect.DetectedFrame;
import org.bonestream.detect.DetectedPose;
import org.bonestream.detect.Detections;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.input.raw.MessageText;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.raw.RecordingHeader;
import org.bonestream.video.Damage;
import org.bonestream.video.Footage;
import org.bonestream.video.FootageSegment;
import org.bonestream.video.PictureSequence;
import org.bonestream.video.VideoIndex;

/**
 * A video or numbered pictures, whose detections are read as any detector's output is. So people
 * are tracked and cameras are joined by the same rules.
 *
 * @param path its {@link #label}
 * @param rateNote what the user is told of a rate that the footage does not state; else empty
 */
record VideoSource(String path, Footage footage, String rateNote, Detections detections)
    implements CameraSource {
  VideoSource with(Detections others) {
    return new VideoSource(path, footage, rateNote, others);
  }

  @Override
  public Path label() {
    return Path.of(path);
  }

  @Override
  public List<Path> files() {
    return footage.files();
  }

  @Override
  public void read(RawRecording recording) {
    boolean pictures = footage instanceof PictureSequence;
    VideoIndex index = footage.index();
    recording.markListsPeople();
    recording.explainEmpty("nobody is in view in " + (pictures ? "these pictures" : "this video"));
    recording.header().setTimeField(FieldName.of("timestamp_us"));
    recording
        .header()
        .markOwnDetections(
            fps ->
                rateNote.isEmpty()
                    ? MessageText.rounded(fps)
                        + " fps, by the times in the "
                        + (pictures ? "pictures' names" : "video")
                    : rateNote);
    Damage damage = Damage.NONE;
    LongSummaryStatistics unconfirmedUs = new LongSummaryStatistics();
    Consumer<DetectedFrame> out =
        frame -> {
          if (frame.unconfirmed() > 0) {
            unconfirmedUs.accept(frame.timestampUs());
          }
          add(frame, recording);
        };
    for (FootageSegment segment : index.segments()) {
      damage = damage.plus(detections.read(segment, out, recording::note));
    }
    if (unconfirmedUs.getCount() > 0) {
      recording.note(
          String.format(
              Locale.ROOT,
              "a detection too unlike a person was left out of %s, from %.1f to %.1f s",
              MessageText.count(unconfirmedUs.getCount(), "image"),
              (double) unconfirmedUs.getMin() / 1e6,
              (double) unconfirmedUs.getMax() / 1e6));
    }
    if (pictures && damage.images() == index.frames()) {
      throw new BadInputException(
          path + ": none of its pictures can be read; " + damage.firstCause());
    }
    if (!index.warning().isEmpty()) {
      recording.warn(InputFiles.name(label()) + ": " + index.warning());
    } else if (damage.images() > 0) {
      recording.warn(
          pictures
              ? leftOut(damage)
              : InputFiles.name(label())
                  + ": "
                  + MessageText.count(damage.images(), "image")
                  + " could not be decoded whole");
    }
  }

  private static String leftOut(Damage damage) {
    return MessageText.count(damage.images(), "picture")
        + (damage.images() == 1 ? " left out: " : " left out, beginning with ")
        + damage.firstCause();
  }

  private void add(DetectedFrame detected, RawRecording recording) {
    RawFrame frame =
        new RawFrame(
            String.format(
                Locale.ROOT, "%s at %.3f s", path, (double) detected.timestampUs() / 1e6));
    frame.setTime((double) detected.timestampUs());
    RecordingHeader header = recording.header();
    if (header.width() == 0) {
      header.offerImageSize(new float[] {detected.width(), detected.height()});
    } else if (header.width() != detected.width() || header.height() != detected.height()) {
      recording.warn(
          "%s: its images are not all %dx%d as the first is, and the motion may be wrong in the others"
              .formatted(InputFiles.name(label()), header.width(), header.height()));
    }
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

package org.bonestream.input.raw;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.bonestream.common.state.Spool;

/**
 * Collects the lists of frames in one document or archive. Lists whose names differ only in words
 * such as "world" describe the same frames, and are joined frame by frame. The others are separate
 * clips.
 */
public final class FrameSequences implements AutoCloseable {
  private static final Pattern LIST_WORD =
      Pattern.compile(
          "landmarks?|lms?|keypoints?|kpts?|joints?|points?|poses?|positions?|coords?|coordinates"
              + "|world|image|img|screen|norm|normali[sz]ed|pixels?|px|[23]d|xyz?|frames?|data");

  private static final int MAX_SEQUENCES = 256;

  private final RawRecording recording;
  private final Map<String, List<Spool<RawFrame>>> clips = new LinkedHashMap<>();
  private final Map<String, Integer> uses = new HashMap<>();
  private double[] times = {};
  private double[] numbers = {};
  private int count;

  public FrameSequences(RawRecording recording) {
    this.recording = recording;
  }

  /** One list of frames. It is kept only if a person is in one of them. */
  public final class Sequence implements AutoCloseable {
    private final String name;
    private final Spool<RawFrame> frames = new Spool<>(RawFrame.CODEC);
    private boolean kept;

    private Sequence(String name) {
      this.name = name;
    }

    public void add(RawFrame raw) {
      RawRecording.checkLimit(raw, frames.size() + 1, RawRecording.MAX_FRAMES, "frames");
      frames.add(raw);
      if (!kept && !raw.people().isEmpty()) {
        RawRecording.checkLimit(raw, ++count, MAX_SEQUENCES, "lists of frames");
        kept = true;
        clips.computeIfAbsent(clipName(name), unused -> new ArrayList<>()).add(frames);
      }
      recording.count(raw);
    }

    @Override
    public void close() {
      if (!kept) {
        frames.close();
      }
    }
  }

  public Sequence start(String name) {
    return new Sequence(name);
  }

  /**
   * Uses a list of numbers if its name says that it holds the frames' times, their numbers or
   * metadata.
   */
  public void numbers(FieldName fieldName, double[] values) {
    if (fieldName.meaning() == FieldName.Meaning.TIME && times.length == 0) {
      times = values;
      recording.header().setTimeField(fieldName);
    } else if (fieldName.meaning() == FieldName.Meaning.FRAME && values.length > 1) {
      numbers = values;
    } else if (fieldName.meaning() == FieldName.Meaning.SIZE && values.length == 2) {
      recording.header().offerImageSize(new float[] {(float) values[0], (float) values[1]});
    } else if (values.length == 1) {
      recording.header().offer(fieldName, values[0]);
    }
  }

  public boolean isEmpty() {
    return clips.isEmpty();
  }

  /** Joins the lists of each clip, and adds all frames to the recording. */
  public void join() {
    clips.forEach(
        (name, lists) -> {
          int length = lists.stream().mapToInt(Spool::size).max().orElse(0);
          List<Iterator<RawFrame>> iterators = new ArrayList<>();
          for (Spool<RawFrame> list : lists) {
            if (list.size() == length) {
              iterators.add(list.iterator());
            } else {
              recording.note(
                  "a shorter list of " + MessageText.count(list.size(), "frame") + " not used");
            }
          }
          for (int frame = 0; frame < length; frame++) {
            RawFrame raw = iterators.get(0).next();
            iterators.subList(1, iterators.size()).forEach(other -> raw.joinLists(other.next()));
            raw.setTime(
                times.length >= length && Double.isNaN(raw.time()) ? times[frame] : raw.time());
            raw.setNumber(numbers.length >= length ? numbers[frame] : raw.number());
            raw.setClip(clips.size() > 1 ? EmbeddedNames.clean(name) : raw.clip());
            recording.add(raw);
          }
        });
  }

  private String clipName(String name) {
    List<String> words = new ArrayList<>(NameWords.of(name));
    // NumPy calls arrays without names arr_0, arr_1 and so on.
    words.removeIf(word -> LIST_WORD.matcher(word).matches() || name.startsWith("arr_"));
    int use = uses.merge(name, 1, Integer::sum);
    if (use > 1) {
      words.add(Integer.toString(use));
    }
    return String.join("-", words);
  }

  @Override
  public void close() {
    clips.values().forEach(lists -> lists.forEach(Spool::close));
  }
}

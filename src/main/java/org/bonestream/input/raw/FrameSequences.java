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
 * The lists of frames in one document or archive. Those whose names differ only in words such as
 * "world" run side by side, and are joined frame by frame; the others are separate clips.
 */
public final class FrameSequences implements AutoCloseable {
  private static final Pattern LIST_WORD =
      Pattern.compile(
          "landmarks?|lms?|keypoints?|kpts?|joints?|points?|poses?|positions?|coords?|coordinates"
              + "|world|image|img|screen|norm|normali[sz]ed|pixels?|px|[23]d|xyz?|frames?|data");

  private static final int MOST = 256;

  private final RawRecording dump;
  private final Map<String, List<Spool<RawFrame>>> clips = new LinkedHashMap<>();
  private final Map<String, Integer> uses = new HashMap<>();
  private double[] times = {};
  private double[] numbers = {};
  private int count;

  public FrameSequences(RawRecording dump) {
    this.dump = dump;
  }

  /** One list of frames, which counts only once somebody is in it. */
  public final class Sequence implements AutoCloseable {
    private final String name;
    private final Spool<RawFrame> shots = new Spool<>(RawFrame.CODEC);
    private boolean kept;

    private Sequence(String name) {
      this.name = name;
    }

    public void add(RawFrame shot) {
      RawRecording.limit(shot, shots.size() + 1, RawRecording.MOST_FRAMES, "frames");
      shots.add(shot);
      if (!kept && !shot.people.isEmpty()) {
        RawRecording.limit(shot, ++count, MOST, "lists of frames");
        kept = true;
        clips.computeIfAbsent(clipName(name), unused -> new ArrayList<>()).add(shots);
      }
      dump.count(shot);
    }

    @Override
    public void close() {
      if (!kept) {
        shots.close();
      }
    }
  }

  public Sequence start(String name) {
    return new Sequence(name);
  }

  /** Takes a list of numbers, in case it holds the frames' times or a fact about them. */
  public void numbers(FieldName key, double[] values) {
    if (key.meaning() == FieldName.Meaning.TIME && times.length == 0) {
      times = values;
      dump.header.timeIs(key);
    } else if (key.meaning() == FieldName.Meaning.FRAME && values.length > 1) {
      numbers = values;
    } else if (key.meaning() == FieldName.Meaning.SIZE && values.length == 2) {
      dump.header.takeSize(new float[] {(float) values[0], (float) values[1]});
    } else if (values.length == 1) {
      dump.header.take(key, values[0]);
    }
  }

  public boolean isEmpty() {
    return clips.isEmpty();
  }

  /** Hands all frames to the dump. */
  public void join() {
    clips.forEach(
        (name, lists) -> {
          int length = lists.stream().mapToInt(Spool::size).max().orElse(0);
          List<Iterator<RawFrame>> sides = new ArrayList<>();
          for (Spool<RawFrame> list : lists) {
            if (list.size() == length) {
              sides.add(list.iterator());
            } else {
              dump.note("a shorter list of " + NameWords.count(list.size(), "frame") + " not used");
            }
          }
          for (int frame = 0; frame < length; frame++) {
            RawFrame shot = sides.get(0).next();
            sides.subList(1, sides.size()).forEach(side -> addLists(shot, side.next()));
            shot.time =
                times.length >= length && Double.isNaN(shot.time) ? times[frame] : shot.time;
            shot.number = numbers.length >= length ? numbers[frame] : shot.number;
            shot.clip = clips.size() > 1 ? name : shot.clip;
            dump.add(shot);
          }
        });
  }

  private static void addLists(RawFrame shot, RawFrame side) {
    for (int i = 0; i < side.people.size(); i++) {
      if (i < shot.people.size()) {
        List<RawPoints> both = new ArrayList<>(shot.people.get(i).lists());
        both.addAll(side.people.get(i).lists());
        shot.people.set(i, new RawFrame.RawPerson(shot.people.get(i).track(), both));
      } else {
        shot.people.add(side.people.get(i));
      }
    }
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

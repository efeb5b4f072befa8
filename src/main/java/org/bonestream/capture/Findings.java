package org.bonestream.capture;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Collects the quality metrics, notes and warnings that the steps of a solve report about one take.
 * They go into the take record.
 */
public final class Findings {
  /** Of notes, and of warnings. A damaged file can give another for every frame. */
  private static final int MAX_REMARKS = 1000;

  private final Map<String, Double> quality = new LinkedHashMap<>();
  private final Map<String, Map<String, Object>> cameras = new LinkedHashMap<>();
  private final Set<String> notes = new LinkedHashSet<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  /**
   * Records a metric, rounded to four decimals, unless it is not finite. The name is in snake_case
   * and ends in the unit, if there is one.
   */
  public void metric(String name, double value) {
    if (Double.isFinite(value)) {
      quality.put(name, rounded(value));
    }
  }

  /** Records a metric of one camera, in the same way as {@link #metric}. */
  public void cameraMetric(String camera, String name, double value) {
    if (Double.isFinite(value)) {
      camera(camera).put(name, rounded(value));
    }
  }

  public void cameraFlag(String camera, String name, boolean value) {
    camera(camera).put(name, value);
  }

  /**
   * Records one sentence that says what is wrong and what to do. Returns false if it is dropped, as
   * a repeat or because there are too many.
   */
  public boolean warn(String warning) {
    return warnings.size() < MAX_REMARKS && warnings.add(warning);
  }

  /** Records what was concluded or assumed about the input, in the same way as {@link #warn}. */
  public boolean note(String note) {
    return notes.size() < MAX_REMARKS && notes.add(note);
  }

  public List<String> notes() {
    return List.copyOf(notes);
  }

  public Map<String, Double> quality() {
    return quality;
  }

  public Map<String, Map<String, Object>> cameras() {
    return cameras;
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  private Map<String, Object> camera(String name) {
    return cameras.computeIfAbsent(name, unused -> new LinkedHashMap<>());
  }

  private static double rounded(double value) {
    return Math.rint(value * 1e4) / 1e4;
  }
}

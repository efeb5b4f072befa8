package org.bonestream.capture;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Collects the quality metrics, notes and warnings that the steps of a solve report about one take.
 * They go into the take record.
 */
public final class Findings {
  private final Map<String, Double> quality = new LinkedHashMap<>();
  private final Map<String, Map<String, Object>> cameras = new LinkedHashMap<>();
  private final List<String> notes = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  /**
   * Records a metric, rounded to four decimals, unless it is not finite. The name is in snake_case
   * and ends in the unit, if there is one.
   */
  public void figure(String name, double value) {
    if (Double.isFinite(value)) {
      quality.put(name, rounded(value));
    }
  }

  /** Records a metric of one camera, in the same way as {@link #figure}. */
  public void cameraFigure(String camera, String name, double value) {
    if (Double.isFinite(value)) {
      camera(camera).put(name, rounded(value));
    }
  }

  public void cameraFlag(String camera, String name, boolean value) {
    camera(camera).put(name, value);
  }

  /** Records one sentence that says what is wrong and what to do; a repeat is dropped. */
  public void warn(String warning) {
    if (!warnings.contains(warning)) {
      warnings.add(warning);
    }
  }

  /** Records what was concluded or assumed about the input; a repeat is dropped. */
  public void note(String note) {
    if (!notes.contains(note)) {
      notes.add(note);
    }
  }

  public List<String> notes() {
    return notes;
  }

  public Map<String, Double> quality() {
    return quality;
  }

  public Map<String, Map<String, Object>> cameras() {
    return cameras;
  }

  public List<String> warnings() {
    return warnings;
  }

  private Map<String, Object> camera(String name) {
    return cameras.computeIfAbsent(name, unused -> new LinkedHashMap<>());
  }

  private static double rounded(double value) {
    return Math.rint(value * 1e4) / 1e4;
  }
}

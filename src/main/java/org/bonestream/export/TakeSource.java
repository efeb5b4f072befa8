package org.bonestream.export;

import java.util.List;
import java.util.Map;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.video.Footage;

/**
 * What a take was solved from, for the formats that hold or show it.
 *
 * @param frames in time order; they can be read more than once
 * @param footage by camera; empty unless the frames were detected in this conversion
 * @param fieldOfView that the user gave, in degrees across the image's diagonal, or 0
 * @param findings those of the solve, to which a writer may add notes
 */
public record TakeSource(
    Iterable<Frame> frames,
    Map<String, Footage> footage,
    CaptureSettings capture,
    double fieldOfView,
    Findings findings) {
  /** For motion whose frames are not at hand. */
  public static TakeSource none() {
    return new TakeSource(List.of(), Map.of(), CaptureSettings.DEFAULTS, 0, new Findings());
  }
}

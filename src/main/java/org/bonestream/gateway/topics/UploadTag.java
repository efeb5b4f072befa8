package org.bonestream.gateway.topics;

import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;

/**
 * Where an uploaded frame is from. It travels in a Kafka header, so that any gateway can tell an
 * upload that was cut short from a live performer.
 *
 * @param hash of the recording, which is the same when it is sent again; empty for a live frame
 * @param take counts the performer's takes in the recording, from 0
 */
public record UploadTag(String hash, int take) {
  static final UploadTag LIVE = new UploadTag("", 0);

  private static final String HEADER = "bonestream-upload";
  private static final Pattern TEXT = Pattern.compile("(\\p{XDigit}+)/(\\d{1,9})");

  static UploadTag of(Headers headers) {
    Header header = headers.lastHeader(HEADER);
    if (header == null || header.value() == null) {
      return LIVE;
    }
    Matcher text = TEXT.matcher(new String(header.value(), StandardCharsets.UTF_8));
    return text.matches() ? new UploadTag(text.group(1), Integer.parseInt(text.group(2))) : LIVE;
  }

  void addTo(Headers headers) {
    if (!hash.isEmpty()) {
      headers.add(HEADER, (hash + "/" + take).getBytes(StandardCharsets.UTF_8));
    }
  }
}

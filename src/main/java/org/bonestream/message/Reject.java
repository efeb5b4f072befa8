package org.bonestream.message;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * Input that could not be used, as a message of the {@code rejects} topic or a line of a file of
 * rejects. {@code schemas/reject.schema.json} defines the format.
 *
 * @param source {@code topic/partition@offset}, or a file with its line if there is one
 * @param size of the original, in bytes
 * @param original the original as text, where it is short and valid UTF-8
 * @param originalBase64 otherwise its bytes
 * @param truncated whether only the start of the original is held
 */
public record Reject(
    String source,
    String cause,
    int size,
    @Nullable String original,
    @Nullable String originalBase64,
    boolean truncated)
    implements Serializable {
  /**
   * The longest original that is kept as text. Even if every character needs an escape, the reject
   * stays under a broker's usual limit.
   */
  private static final int MAX_TEXT_BYTES = 128 << 10;

  /**
   * The longest original that is kept at all. In Base64 it still fits into the topic that the
   * product creates.
   */
  public static final int MAX_ORIGINAL_BYTES = 8 << 20;

  public static Reject of(String source, String cause, byte[] original) {
    if (original.length <= MAX_TEXT_BYTES) {
      String text = new String(original, StandardCharsets.UTF_8);
      if (Arrays.equals(text.getBytes(StandardCharsets.UTF_8), original)) {
        return new Reject(source, cause, original.length, text, null, false);
      }
    }
    return encoded(source, cause, original.length, original, MAX_ORIGINAL_BYTES);
  }

  public static Reject fromJson(byte[] json) {
    return Json.read(json, Reject.class);
  }

  private static Reject encoded(String source, String cause, int size, byte[] bytes, int maxBytes) {
    byte[] kept = Arrays.copyOf(bytes, Math.min(bytes.length, maxBytes));
    String base64 = Base64.getEncoder().encodeToString(kept);
    return new Reject(source, cause, size, null, base64, kept.length < size);
  }

  public byte[] toJson() {
    return Json.write(this);
  }

  /** Returns JSON of at most {@code maxBytes}, and truncates the original if that is needed. */
  public byte[] toJson(int maxBytes) {
    byte[] whole = toJson();
    if (whole.length <= maxBytes) {
      return whole;
    }
    int room = maxBytes - encoded(source, cause, size, new byte[0], 0).toJson().length - 8;
    return encoded(source, cause, size, originalBytes(), Math.max(0, room / 4 * 3)).toJson();
  }

  public byte[] originalBytes() {
    return original != null
        ? original.getBytes(StandardCharsets.UTF_8)
        : Base64.getDecoder().decode(originalBase64 == null ? "" : originalBase64);
  }
}

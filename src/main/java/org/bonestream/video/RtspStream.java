package org.bonestream.video;

import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;
import org.bytedeco.ffmpeg.global.avutil;

/**
 * A network camera, read by RTSP with the packets interleaved in its one TCP connection (RFC 2326,
 * section 10.12). Only its host and port are ever shown, since some cameras take the password in
 * the path.
 */
final class RtspStream extends LiveSource {
  private static final Pattern PARTS =
      Pattern.compile(
          "(?<scheme>\\w+)://(?:[^/?#]*@)?(?<host>[\\w.-]+|\\[[\\p{XDigit}:.]+])(?<port>:\\d{1,5})?(?:[/?][^@]*)?");

  private final String url;
  private final String scheme;
  private final String host;
  private final String port;

  RtspStream(String address) {
    Matcher parts = PARTS.matcher(address);
    // A slash in a password would make the user's name the host, and the password its port and
    // path.
    if (!parts.matches() || address.chars().anyMatch(Character::isISOControl)) {
      throw new BadInputException(
          "the address must be rtsp://[USER:PASSWORD@]HOST[:PORT]/PATH; write / ? # in a password as %2F %3F %23, and @ in a path as %40");
    }
    scheme = parts.group("scheme").toLowerCase(Locale.ROOT);
    host = parts.group("host");
    port = Objects.requireNonNullElse(parts.group("port"), "");
    url = scheme + address.substring(scheme.length());
  }

  @Override
  public String label() {
    return scheme + "://" + host + port;
  }

  @Override
  public String defaultName() {
    return host;
  }

  @Override
  Demuxer open(BooleanSupplier cancelled) {
    return new Demuxer(
        label(),
        url,
        Map.of(
            "format_whitelist", "rtsp",
            "protocol_whitelist", scheme.equals("rtsps") ? "tcp,tls" : "tcp",
            "rtsp_transport", "tcp",
            "allowed_media_types", "video"),
        cancelled,
        RtspStream::cause);
  }

  private static String cause(int status) {
    if (status == avutil.AVERROR_HTTP_UNAUTHORIZED || status == avutil.AVERROR_HTTP_FORBIDDEN) {
      return "it refuses the user or the password";
    }
    if (status == avutil.AVERROR_HTTP_NOT_FOUND) {
      return "it has no stream at this path";
    }
    // This is how the whitelist refuses a second connection.
    return status == avutil.AVERROR_EINVAL()
        ? "it redirects to another address, which is not followed, or its answer is invalid"
        : "the stream cannot be opened";
  }
}

package org.bonestream.gateway.http;

import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;
import org.bonestream.common.LruMap;
import org.bonestream.gateway.GatewaySettings;
import org.bonestream.gateway.HttpError;
import org.jspecify.annotations.Nullable;

/** Checks each request's rate, its Host and Origin headers, and its bearer token (RFC 6750). */
public final class AccessControl {
  static final String TOKEN_VARIABLE = "BONESTREAM_TOKEN";

  private static final Pattern PORT = Pattern.compile(":\\d*$");
  private static final Pattern LOOPBACK = Pattern.compile("localhost|127(\\.\\d+){3}|\\[::1]");
  private static final Pattern ADDRESS = Pattern.compile("\\d+(\\.\\d+){3}|\\[[\\p{XDigit}:.]+]");
  private static final String BEARER = "Bearer ";
  private static final int MAX_CLIENTS = 4096;

  private final GatewaySettings settings;
  private final InetAddress address;
  private final byte[] token;
  private final Set<String> hosts;
  private final Map<String, TokenBucket> rateLimits = new LruMap<>(MAX_CLIENTS);

  /** Throws {@link BadInputException} if the settings would open the gateway to anyone. */
  public AccessControl(GatewaySettings settings, Map<String, String> environment) {
    this.settings = settings;
    String secret =
        settings.token().isBlank()
            ? environment.getOrDefault(TOKEN_VARIABLE, "")
            : settings.token();
    token = secret.strip().getBytes(StandardCharsets.UTF_8);
    try {
      address = InetAddress.getByName(settings.host());
    } catch (UnknownHostException e) {
      throw new BadInputException("gateway.host: " + settings.host() + " is not a known host", e);
    }
    if (!address.isLoopbackAddress() && token.length == 0) {
      throw new BadInputException(
          "listening on %s needs a token: set %s or gateway.token"
              .formatted(settings.host(), TOKEN_VARIABLE));
    }
    hosts = new HashSet<>(settings.allowedHosts());
    hosts.add(settings.host().toLowerCase(Locale.ROOT));
  }

  public InetAddress address() {
    return address;
  }

  /**
   * Applies to every request. It enforces the rate limit, refuses a foreign Host or Origin, and
   * adds the CORS headers for an allowed origin.
   */
  void checkRateAndOrigin(Context request) {
    if (rateLimit(request.req().getRemoteAddr()).tryAcquire(System.nanoTime()) > 0) {
      request.header("Retry-After", "1");
      throw new HttpError(
          HttpStatus.TOO_MANY_REQUESTS,
          "over %d requests a second (gateway.requests_per_second); send several frames in each"
              .formatted(settings.requestsPerSecond()));
    }
    String host = request.header("Host");
    if (host != null && !isOwnHost(host)) {
      throw new HttpError(HttpStatus.FORBIDDEN, "this Host is not in gateway.allowed_hosts");
    }
    String origin = request.header("Origin");
    if (origin == null || isOwnOrigin(origin, host)) {
      return;
    }
    if (!settings.allowedOrigins().contains(origin)) {
      throw new HttpError(HttpStatus.FORBIDDEN, "this Origin is not in gateway.allowed_origins");
    }
    request.header("Access-Control-Allow-Origin", origin);
    request.header("Access-Control-Allow-Headers", "Authorization, Content-Type");
    request.header("Access-Control-Allow-Methods", "DELETE");
    request.header("Access-Control-Expose-Headers", "Link");
    request.header("Access-Control-Max-Age", "600");
    request.header("Vary", "Origin");
  }

  void requireToken(Context request) {
    if (!hasToken(request)) {
      request.header("WWW-Authenticate", "Bearer");
      throw new HttpError(
          HttpStatus.UNAUTHORIZED, "send the token as \"Authorization: Bearer ...\" or ?token=...");
    }
  }

  /** A browser can put no header on a WebSocket or a download, so the query counts too. */
  boolean hasToken(Context request) {
    String header = request.header("Authorization");
    boolean bearer = header != null && header.regionMatches(true, 0, BEARER, 0, BEARER.length());
    return token.length == 0
        || (header != null && bearer && isToken(header.substring(BEARER.length())))
        || isToken(request.queryParam("token"));
  }

  private boolean isToken(@Nullable String given) {
    return given != null
        && MessageDigest.isEqual(given.strip().getBytes(StandardCharsets.UTF_8), token);
  }

  /**
   * Guards against DNS rebinding, in which a foreign page reaches a private server through a host
   * name that it controls. An IP address cannot be rebound. A gateway that is not on loopback
   * accepts any, because behind a port mapping it cannot know its own.
   */
  boolean isOwnHost(String header) {
    String name = PORT.matcher(header).replaceFirst("").toLowerCase(Locale.ROOT);
    return hosts.contains(name)
        || LOOPBACK.matcher(name).matches()
        || (!address.isLoopbackAddress() && ADDRESS.matcher(name).matches());
  }

  private static boolean isOwnOrigin(String origin, @Nullable String host) {
    return host != null
        && (origin.equalsIgnoreCase("http://" + host)
            || origin.equalsIgnoreCase("https://" + host));
  }

  private synchronized TokenBucket rateLimit(String client) {
    return rateLimits.computeIfAbsent(
        client, unused -> new TokenBucket(settings.requestsPerSecond(), System.nanoTime()));
  }
}

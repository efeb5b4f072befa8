package org.bonestream.gateway.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.bonestream.common.BadInputException;
import org.bonestream.gateway.GatewaySettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rules that need no server. Nothing here opens a socket. */
class LimitsTest {
  @Test
  void anOpenAddressNeedsAToken() {
    GatewaySettings open = settings("0.0.0.0", List.of(), "");
    assertThatThrownBy(() -> new AccessControl(open, Map.of(AccessControl.TOKEN_VARIABLE, " ")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("needs a token");
    AccessControl access =
        new AccessControl(open, Map.of(AccessControl.TOKEN_VARIABLE, "open-sesame"));
    assertThat(access.isOwnHost("192.0.2.7:8080")).isTrue();
    assertThat(access.isOwnHost("other.example:8080")).isFalse();
  }

  @Test
  void byDefaultItIsOnLoopbackAndSendsNoVmc() {
    AccessControl access = new AccessControl(GatewaySettings.DEFAULTS, Map.of());
    assertThat(access.address().isLoopbackAddress()).isTrue();
    assertThat(access.isOwnHost("[::1]:8080")).isTrue();
    assertThat(access.isOwnHost("192.0.2.7:8080")).isFalse();
    assertThat(GatewaySettings.DEFAULTS.vmc()).isEmpty();
    assertThat(GatewaySettings.DEFAULTS.maxBodyBytes()).isEqualTo(64 << 20);
  }

  @Test
  void settingsAreCheckedAndOriginsNormalizedAsBrowsersDo() {
    assertThat(settings("localhost", List.of("HTTPS://App.example:443/"), "").allowedOrigins())
        .containsExactly("https://app.example");
    assertThatThrownBy(() -> settings("localhost", List.of("*"), ""))
        .hasMessageContaining("allowed_origins");
    assertThatThrownBy(() -> settings("localhost", List.of(), "39539"))
        .hasMessageContaining("HOST:PORT");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "-1; 1; port must be from 0 to 65535, not -1",
        "65536; 1; port must be from 0 to 65535, not 65536",
        "0; 0; max_body_mib must be from 1 to 1024, not 0",
        "65535; 1025; max_body_mib must be from 1 to 1024, not 1025"
      })
  void aSettingOutOfRangeIsRefusedWithItsValue(int port, int maxBodyMib, String message) {
    assertThatThrownBy(
            () ->
                new GatewaySettings(
                    "localhost", port, "", maxBodyMib, 0, 1, List.of(), List.of(), "", ""))
        .hasMessage(message);
  }

  @Test
  void aTokenBucketHoldsOneSecondsWorthAndRefillsEvenly() {
    TokenBucket bucket = new TokenBucket(4, 0);
    long later = 60_000_000_000L;
    for (int i = 0; i < 4; i++) {
      assertThat(bucket.tryAcquire(later)).isZero();
    }
    assertThat(bucket.tryAcquire(later)).isEqualTo(250_000_000);
    assertThat(bucket.tryAcquire(later + 250_000_000)).isZero();
    assertThat(bucket.tryAcquire(later + 250_000_000)).isPositive();
  }

  @Test
  void aSendQueueDropsStalePosesAndSendsRepliesFirst() {
    SendQueue queue = new SendQueue();
    queue.addPose("stale", 0);
    queue.addPose("recent", 1);
    queue.addPose("new", SendQueue.MAX_AGE_NANOS + 1);
    queue.addReply("reply");
    assertThat(new String[] {queue.next(), queue.next(), queue.next(), queue.next()})
        .containsExactly("reply", "recent", "new", null);
  }

  private static GatewaySettings settings(String host, List<String> origins, String vmc) {
    return new GatewaySettings(host, 0, "", 1, 0, 1, List.of(), origins, vmc, "");
  }
}

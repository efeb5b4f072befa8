package org.bonestream.gateway.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.bonestream.common.BadInputException;
import org.bonestream.gateway.GatewaySettings;
import org.junit.jupiter.api.Test;

/** Rules that need no server. Nothing here opens a socket. */
class LimitsTest {
  @Test
  void anOpenAddressNeedsAToken() {
    GatewaySettings open = settings("0.0.0.0", List.of(), "");
    assertThatThrownBy(() -> new AccessControl(open, Map.of(AccessControl.TOKEN_VARIABLE, " ")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("needs a token");
    AccessControl guard =
        new AccessControl(open, Map.of(AccessControl.TOKEN_VARIABLE, "open-sesame"));
    assertThat(guard.isOwnHost("192.0.2.7:8080")).isTrue();
    assertThat(guard.isOwnHost("other.example:8080")).isFalse();
  }

  @Test
  void byDefaultItIsOnLoopbackAndSendsNoVmc() {
    AccessControl guard = new AccessControl(GatewaySettings.DEFAULTS, Map.of());
    assertThat(guard.address().isLoopbackAddress()).isTrue();
    assertThat(guard.isOwnHost("[::1]:8080")).isTrue();
    assertThat(guard.isOwnHost("192.0.2.7:8080")).isFalse();
    assertThat(GatewaySettings.DEFAULTS.vmc()).isEmpty();
    assertThat(GatewaySettings.DEFAULTS.maxBodyBytes()).isEqualTo(64 << 20);
  }

  @Test
  void settingsAreCheckedAndOriginsSpeltAsBrowsersDo() {
    assertThat(settings("localhost", List.of("HTTPS://App.example:443/"), "").allowedOrigins())
        .containsExactly("https://app.example");
    assertThatThrownBy(() -> settings("localhost", List.of("*"), ""))
        .hasMessageContaining("allowed_origins");
    assertThatThrownBy(() -> settings("localhost", List.of(), "39539"))
        .hasMessageContaining("HOST:PORT");
  }

  @Test
  void anAllowanceHoldsOneSecondsWorthAndRefillsEvenly() {
    TokenBucket allowance = new TokenBucket(4, 0);
    long later = 60_000_000_000L;
    for (int i = 0; i < 4; i++) {
      assertThat(allowance.take(later)).isZero();
    }
    assertThat(allowance.take(later)).isEqualTo(250_000_000);
    assertThat(allowance.take(later + 250_000_000)).isZero();
    assertThat(allowance.take(later + 250_000_000)).isPositive();
  }

  @Test
  void anOutboxLosesStalePosesAndSendsRepliesFirst() {
    SendQueue outbox = new SendQueue();
    outbox.addPose("stale", 0);
    outbox.addPose("recent", 1);
    outbox.addPose("new", SendQueue.MAX_AGE_NANOS + 1);
    outbox.addReply("reply");
    assertThat(new String[] {outbox.next(), outbox.next(), outbox.next(), outbox.next()})
        .containsExactly("reply", "recent", "new", null);
  }

  private static GatewaySettings settings(String host, List<String> origins, String vmc) {
    return new GatewaySettings(host, 0, "", 1, 1, List.of(), origins, vmc, "");
  }
}

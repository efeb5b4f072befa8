package org.bonestream.export.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TextBufferTest {
  @Test
  void numbersAreRoundedAsExactDecimalsAre() {
    Random random = new Random(8);
    for (int i = 0; i < 20_000; i++) {
      double value = random.nextGaussian() * Math.pow(10, random.nextInt(10) - 6);
      int decimals = random.nextInt(10);
      String exact =
          new BigDecimal(value)
              .setScale(decimals, RoundingMode.HALF_UP)
              .stripTrailingZeros()
              .toPlainString();
      assertThat(
              new String(
                  new TextBuffer(0).number(value, decimals).toBytes(), StandardCharsets.UTF_8))
          .isEqualTo(exact);
    }
  }
}

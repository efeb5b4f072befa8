package org.bonestream.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class LinearRegressionTest {
  @Test
  void itFitsTheWeightedPoints() {
    LinearRegression line = new LinearRegression();
    line.add(1, 5, 2);
    assertThat(line.slope()).isZero();
    line.add(7, -100, 0);
    line.add(4, 11, 1);

    assertThat(line.slope()).isCloseTo(2, within(1e-12));
    assertThat(line.variance()).isCloseTo(2, within(1e-12));
    assertThat(line.weight()).isEqualTo(3);
  }
}

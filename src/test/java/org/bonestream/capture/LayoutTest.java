package org.bonestream.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LayoutTest {
  @Test
  void thePointCountsAreListedOnceEachFromTheLargest() {
    String text = Layout.describePointCounts();
    List<Integer> counts = Arrays.stream(text.split(", | or ", -1)).map(Integer::valueOf).toList();

    assertThat(text).matches("\\d+(, \\d+)* or \\d+");
    assertThat(counts)
        .doesNotHaveDuplicates()
        .isSortedAccordingTo(Comparator.reverseOrder())
        .contains(33, 25, 18, 17)
        .hasSameElementsAs(Layout.landmarkLayouts().stream().map(Layout::count).toList());
  }

  @ParameterizedTest
  @EnumSource
  void aLayoutIsFoundByItsLabelAndListsNoPointTwice(Layout layout) {
    assertThat(Layout.named(layout.label())).contains(layout);
    assertThat(IntStream.range(0, layout.count()).map(layout::landmark)).doesNotHaveDuplicates();
  }
}

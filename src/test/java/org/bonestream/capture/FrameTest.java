package org.bonestream.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FrameTest {
  private static final List<FramePart> PARTS =
      List.of(
          new FramePart(FramePart.Region.LEFT_HAND, new float[] {1, 2, 3, 1}, Frame.ABSENT),
          new FramePart(FramePart.Region.FACE, Frame.ABSENT, new float[] {4, 5, 6, 1}));
  private static final Frame.Data BODY = Frame.Landmarks.nobody(Layout.COCO17);
  private static final Frame.Data OTHER_BODY = Frame.Landmarks.nobody(Layout.BODY25);
  private static final Frame FRAME = new Frame("ann", "cam0", "walk", 7, BODY, PARTS);

  @Test
  void eachCopyChangesOneComponentAndKeepsTheOptionalParts() {
    assertThat(FRAME.with(OTHER_BODY))
        .isEqualTo(new Frame("ann", "cam0", "walk", 7, OTHER_BODY, PARTS));
    assertThat(FRAME.withPerformer("bo"))
        .isEqualTo(new Frame("bo", "cam0", "walk", 7, BODY, PARTS));
    assertThat(FRAME.withTake("run")).isEqualTo(new Frame("ann", "cam0", "run", 7, BODY, PARTS));
  }

  static Stream<Method> copyMethods() {
    return Arrays.stream(Frame.class.getMethods())
        .filter(
            method -> method.getName().startsWith("with") && !method.getName().equals("withParts"));
  }

  /** The methods are found by reflection, so that a new one cannot be forgotten. */
  @ParameterizedTest
  @MethodSource("copyMethods")
  void noCopyMethodDropsTheOptionalParts(Method method) throws ReflectiveOperationException {
    Map<Class<?>, Object> arguments =
        Map.of(String.class, "new", long.class, 8L, Frame.Data.class, OTHER_BODY);

    Frame copy = (Frame) method.invoke(FRAME, arguments.get(method.getParameterTypes()[0]));

    assertThat(copy).isNotEqualTo(FRAME);
    assertThat(copy.parts()).isEqualTo(PARTS);
  }

  @Test
  void partsAreAddedAsACopyOfTheList() {
    Frame bare = new Frame("ann", "cam0", "walk", 7, BODY);
    List<FramePart> parts = new ArrayList<>(PARTS);

    Frame full = bare.withParts(parts);
    parts.clear();

    assertThat(bare.parts()).isEmpty();
    assertThat(full).isEqualTo(FRAME);
  }
}

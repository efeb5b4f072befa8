package org.bonestream.job;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The commit protocol under random faults. {@code -Dsimulation.schedules=1000} runs that many, and
 * {@code -Dsimulation.seed=7} runs one alone.
 */
class SimulationTest {
  /** It only decides how many schedules run, and asserts no speed. */
  private static final Duration BUDGET = Duration.ofMinutes(1);

  private static final int SCHEDULES_TO_FIND_A_BREAK = 300;

  @Test
  void everyFrameIsInOneTakeOrOneRejectWhateverFails() {
    Long only = Long.getLong("simulation.seed");
    Long schedules = only == null ? Long.getLong("simulation.schedules") : Long.valueOf(1);
    long deadline = System.nanoTime() + BUDGET.toNanos();
    long count = 0;
    do {
      long seed = only == null ? count : only;
      assertThatCode(() -> new Simulation(seed).run())
          .as("mvn test -Dquick -Dtest=SimulationTest -Dsimulation.seed=%d", seed)
          .doesNotThrowAnyException();
      count++;
    } while (schedules == null ? System.nanoTime() - deadline < 0 : count < schedules);
    System.out.println(count + " schedules ran clean");
  }

  static Stream<Named<Consumer<Simulation>>> breaks() {
    return Stream.of(
        Named.of("files are not synced", simulation -> simulation.storage.ignoresFileSyncs = true),
        Named.of(
            "folders are not synced", simulation -> simulation.storage.ignoresFolderSyncs = true),
        Named.of(
            "takes are committed before their checkpoint is complete",
            simulation -> simulation.notifiesTooEarly = true));
  }

  @ParameterizedTest
  @MethodSource("breaks")
  @DisabledIfSystemProperty(named = "simulation.seed", matches = ".+")
  void aBrokenProtocolIsFound(Consumer<Simulation> sabotage) {
    assertThatThrownBy(
            () -> {
              for (long seed = 0; seed < SCHEDULES_TO_FIND_A_BREAK; seed++) {
                Simulation simulation = new Simulation(seed);
                sabotage.accept(simulation);
                simulation.run();
              }
            })
        .isInstanceOf(AssertionError.class);
  }
}

package org.bonestream.cli.serve;

import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.kafka.common.errors.TimeoutException;
import org.bonestream.cli.console.ErrorMessages;
import org.bonestream.common.BadInputException;
import org.bonestream.settings.KafkaSettings;

/** Words the failure of a Kafka client, whose outer exceptions say only that it failed. */
final class KafkaFailures {
  private KafkaFailures() {}

  static BadInputException explain(KafkaSettings kafka, Exception failure) {
    List<String> causes = new ArrayList<>();
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof TimeoutException) {
        return new BadInputException(
            "no Kafka broker answers at "
                + kafka.address()
                + "; start one with 'bonestream run', or check --bootstrap and kafka.client",
            failure);
      }
      String text = describe(cause);
      if (!isWrapper(cause) && causes.stream().noneMatch(outer -> outer.contains(text))) {
        causes.add(text);
      }
    }
    // The failure is not attached, so that no log can show what describe has hidden.
    return new BadInputException("Kafka at " + kafka.address() + ": " + String.join(": ", causes));
  }

  private static boolean isWrapper(Throwable failure) {
    Throwable inner = failure.getCause();
    String message = failure.getMessage();
    return inner != null
        && (message == null
            || message.equals(inner.toString())
            || message.matches("Failed to (create new|construct kafka) .*"));
  }

  private static String describe(Throwable failure) {
    if (failure instanceof NoSuchFileException || failure instanceof AccessDeniedException) {
      return ErrorMessages.explain(failure);
    }
    String message = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
    // The JAAS parser quotes the word at which it stopped, which may be part of a password.
    boolean fromJaasParser =
        Arrays.stream(failure.getStackTrace())
            .anyMatch(call -> call.getClassName().endsWith(".JaasConfig"));
    return fromJaasParser
        ? "sasl.jaas.config: " + message.replaceAll("(?s)'.*'", "[hidden]")
        : message;
  }
}

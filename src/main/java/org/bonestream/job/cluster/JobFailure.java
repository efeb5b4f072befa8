package org.bonestream.job.cluster;

import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.flink.util.ExceptionUtils;
import org.apache.flink.util.SerializedThrowable;
import org.bonestream.common.BadInputException;

/**
 * A failure in a job's history. It is held as text, since that is all a cluster's REST API gives.
 *
 * @param timestampMs by the JobManager's clock
 */
record JobFailure(long timestampMs, String stackTrace) {
  private static final Pattern CAUSE = Pattern.compile("(?m)(?:\\A|^Caused by: )(.+)");
  private static final String REFUSAL = BadInputException.class.getName() + ": ";
  private static final String WRAPPER = SerializedThrowable.class.getName() + ": ";

  /** Where the JobManager or a task restores state. */
  private static final Pattern RESTORING =
      Pattern.compile("initializeState|resetToCheckpoint|restoreSavepoint");

  /** What reads the stored bytes. A failure elsewhere, such as of a Kafka client, may pass. */
  private static final Pattern DECODING =
      Pattern.compile(
          "BackendBuildingException|StateIo|SimpleVersionedSerialization|[dD]eserialize|restoreSavepoint");

  static JobFailure of(Throwable failure) {
    return new JobFailure(0, ExceptionUtils.stringifyException(failure));
  }

  static String rootCause(Throwable failure) {
    return of(failure).rootCause();
  }

  /** One line: the product's own words if it has any, and otherwise the innermost exception. */
  String rootCause() {
    return refusal().orElseGet(() -> causes().reduce((outer, inner) -> inner).orElse("unknown"));
  }

  /** The message of a {@link BadInputException} among the causes. */
  Optional<String> refusal() {
    return causes()
        .filter(cause -> cause.startsWith(REFUSAL))
        .map(cause -> cause.substring(REFUSAL.length()))
        .findFirst();
  }

  private Stream<String> causes() {
    return CAUSE.matcher(stackTrace).results().map(cause -> cause.group(1).replace(WRAPPER, ""));
  }

  /** RocksDB decodes a performer's state only when it is used, so this can come at any time. */
  boolean isFromLaterRelease() {
    return causes().anyMatch(cause -> cause.contains("from a later release"));
  }

  boolean isUnreadableState() {
    return RESTORING.matcher(stackTrace).find() && DECODING.matcher(stackTrace).find();
  }
}

package org.bonestream.message;

import java.io.Serializable;
import java.util.HashSet;
import java.util.List;

/**
 * The names of the Kafka topics.
 *
 * @param landmarks frames in, keyed by performer
 * @param poses live poses out, keyed by performer
 * @param takes a record of each archived take, keyed by performer
 * @param rejects input that could not be used
 * @param status the heartbeats and problems of the job's tasks, keyed by job
 */
public record Topics(String landmarks, String poses, String takes, String rejects, String status)
    implements Serializable {
  public static final Topics DEFAULTS =
      new Topics("landmarks", "poses", "takes", "rejects", "status");

  /**
   * The largest message, in bytes, that a {@code rejects} topic accepts if the product created it.
   */
  public static final int MAX_REJECT_BYTES = 16 << 20;

  public Topics {
    List<String> names = List.of(landmarks, poses, takes, rejects, status);
    for (String name : names) {
      if (!name.matches("[a-zA-Z0-9._-]{1,249}")) {
        throw new IllegalArgumentException("\"" + name + "\" is not a name that Kafka allows");
      }
    }
    if (new HashSet<>(names).size() < names.size()) {
      throw new IllegalArgumentException("each topic needs a name of its own");
    }
  }
}

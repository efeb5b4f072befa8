package org.bonestream.gateway.topics;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Findings;
import org.bonestream.capture.TimestampCheck;
import org.bonestream.gateway.topics.BodySplitter.InvalidMessage;
import org.bonestream.gateway.topics.BodySplitter.ValidMessage;

/** What a {@link TimestampCheck} makes of the valid messages of one body. */
final class CheckedBody implements TimestampCheck.Receiver<ValidMessage> {
  /** The messages for the topic of landmarks, in their order. */
  final List<ValidMessage> passed = new ArrayList<>();

  /** The messages for the topic of rejects. */
  final List<InvalidMessage> rejected = new ArrayList<>();

  /** Those of {@link #passed} that the job will reject. */
  final List<InvalidMessage> rejectedByJob = new ArrayList<>();

  final Findings findings = new Findings();

  @Override
  public void pass(ValidMessage message) {
    passed.add(message);
  }

  @Override
  public void reject(ValidMessage message, String cause) {
    rejected.add(new InvalidMessage(message.line(), cause, message.bytes()));
  }

  @Override
  public void passForRejection(ValidMessage message, String cause) {
    passed.add(message);
    rejectedByJob.add(new InvalidMessage(message.line(), cause, message.bytes()));
  }

  @Override
  public void warn(String warning) {
    findings.warn(warning);
  }
}

package org.bonestream.bench;

import java.util.Objects;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.PoseSolved;
import org.bonestream.job.event.SourceEvent;
import org.bonestream.job.event.SourceEvent.KafkaMessage;
import org.bonestream.job.live.LiveJob;

/**
 * The stack's ceiling: the job's source, shuffle, checkpoints and sink, with only a count between.
 */
final class PassThroughJob extends KeyedProcessFunction<String, SourceEvent, OutputEvent> {
  private static final long serialVersionUID = 1;
  private transient ValueState<Long> count;

  static StreamExecutionEnvironment build(LiveJob job, StreamExecutionEnvironment flink) {
    job.send(
        job.messages(flink)
            .filter(in -> in instanceof KafkaMessage)
            .uid("messages")
            .keyBy(SourceEvent::key, Types.STRING)
            .process(new PassThroughJob(), OutputEvent.TYPE)
            .uid("count"));
    return flink;
  }

  @Override
  public void open(OpenContext context) {
    count = getRuntimeContext().getState(new ValueStateDescriptor<>("count", Types.LONG));
  }

  @Override
  public void processElement(SourceEvent in, Context context, Collector<OutputEvent> out)
      throws Exception {
    count.update(Objects.requireNonNullElse(count.value(), 0L) + 1);
    out.collect(new PoseSolved(in.key(), ((KafkaMessage) in).value()));
  }
}

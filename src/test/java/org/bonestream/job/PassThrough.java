package org.bonestream.job;

import java.util.Objects;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/**
 * The stack's ceiling: the job's source, shuffle, checkpoints and sink, with only a count between.
 */
final class PassThrough extends KeyedProcessFunction<String, Incoming, Outgoing> {
  private static final long serialVersionUID = 1;
  private transient ValueState<Long> count;

  static StreamExecutionEnvironment build(LiveJob job, StreamExecutionEnvironment flink) {
    job.send(
        job.messages(flink)
            .filter(in -> in.kind() == Incoming.Kind.MESSAGE)
            .uid("messages")
            .keyBy(Incoming::key, Types.STRING)
            .process(new PassThrough(), Pipeline.OUTGOING)
            .uid("count"));
    return flink;
  }

  @Override
  public void open(OpenContext context) {
    count = getRuntimeContext().getState(new ValueStateDescriptor<>("count", Types.LONG));
  }

  @Override
  public void processElement(Incoming in, Context context, Collector<Outgoing> out)
      throws Exception {
    count.update(Objects.requireNonNullElse(count.value(), 0L) + 1);
    out.collect(new Outgoing(Outgoing.Kind.POSE, in.key(), in.original()));
  }
}

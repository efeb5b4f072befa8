package org.bonestream.job;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackend;
import org.jspecify.annotations.Nullable;

/**
 * A write-back cache over the performers in keyed state. A backend such as RocksDB would serialise
 * one at every frame, and with several cameras that is hundreds of kilobytes. So there, those that
 * changed stay on the heap until the next checkpoint.
 */
final class PerformerStateCache {
  private static final int MAX_CACHED = 1000;

  private final ValueState<PerformerState> state;
  private final KeyedStateBackend<String> backend;
  private final Map<String, PerformerState> cached = new LinkedHashMap<>();
  private final boolean caching;

  PerformerStateCache(ValueState<PerformerState> state, KeyedStateBackend<String> backend) {
    this.state = state;
    this.backend = backend;
    caching = !(backend instanceof HeapKeyedStateBackend<?>);
  }

  /** Like the methods below, it works on Flink's current key. */
  @Nullable PerformerState get() throws IOException {
    PerformerState performer = cached.get(backend.getCurrentKey());
    return performer != null ? performer : state.value();
  }

  void put(PerformerState performer) throws IOException {
    String key = backend.getCurrentKey();
    if (caching && (cached.size() < MAX_CACHED || cached.containsKey(key))) {
      cached.put(key, performer);
    } else {
      state.update(performer);
    }
  }

  void remove() {
    cached.remove(backend.getCurrentKey());
    state.clear();
  }

  /** Call before every snapshot. It changes the current key. */
  void writeBack() throws IOException {
    for (Map.Entry<String, PerformerState> each : cached.entrySet()) {
      backend.setCurrentKey(each.getKey());
      state.update(each.getValue());
    }
    cached.clear();
  }
}

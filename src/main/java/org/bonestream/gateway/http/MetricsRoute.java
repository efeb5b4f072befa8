package org.bonestream.gateway.http;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.nio.charset.StandardCharsets;
import java.util.function.Supplier;
import org.bonestream.gateway.HttpError;
import org.jspecify.annotations.Nullable;

/** Serves {@code /metrics} in Prometheus's text format, where the job runs in this process. */
public final class MetricsRoute {
  private volatile @Nullable Supplier<String> source;

  public void serve(Supplier<String> source) {
    this.source = source;
  }

  public void addTo(RoutesConfig routes) {
    routes.get("/metrics", this::scrape);
  }

  private void scrape(Context request) {
    Supplier<String> metrics = source;
    if (metrics == null) {
      throw new HttpError(
          HttpStatus.NOT_FOUND, "the job runs on a cluster, whose own reporters have its metrics");
    }
    request.contentType("text/plain; version=0.0.4; charset=utf-8");
    request.result(metrics.get().getBytes(StandardCharsets.UTF_8));
  }
}

package org.bonestream.job.cluster;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.client.deployment.executors.LocalExecutor;
import org.apache.flink.client.deployment.executors.LocalExecutorFactory;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.core.execution.DefaultExecutorServiceLoader;
import org.apache.flink.core.execution.PipelineExecutor;
import org.apache.flink.core.execution.PipelineExecutorFactory;
import org.apache.flink.core.execution.PipelineExecutorServiceLoader;
import org.apache.flink.core.plugin.PluginManager;
import org.apache.flink.metrics.reporter.MetricReporter;
import org.apache.flink.runtime.blob.BlobServer;
import org.apache.flink.runtime.checkpoint.CheckpointStatsSnapshot;
import org.apache.flink.runtime.checkpoint.CompletedCheckpointStats;
import org.apache.flink.runtime.dispatcher.DispatcherGateway;
import org.apache.flink.runtime.dispatcher.DispatcherRestEndpoint;
import org.apache.flink.runtime.dispatcher.SessionDispatcherFactory;
import org.apache.flink.runtime.dispatcher.runner.DefaultDispatcherRunnerFactory;
import org.apache.flink.runtime.entrypoint.component.DefaultDispatcherResourceManagerComponentFactory;
import org.apache.flink.runtime.entrypoint.component.DispatcherResourceManagerComponent;
import org.apache.flink.runtime.entrypoint.component.DispatcherResourceManagerComponentFactory;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.ArchivedExecutionGraph;
import org.apache.flink.runtime.heartbeat.HeartbeatServices;
import org.apache.flink.runtime.metrics.EventReporterSetup;
import org.apache.flink.runtime.metrics.MetricRegistry;
import org.apache.flink.runtime.metrics.MetricRegistryConfiguration;
import org.apache.flink.runtime.metrics.MetricRegistryImpl;
import org.apache.flink.runtime.metrics.ReporterSetup;
import org.apache.flink.runtime.metrics.ReporterSetupBuilder;
import org.apache.flink.runtime.metrics.TraceReporterSetup;
import org.apache.flink.runtime.metrics.filter.DefaultReporterFilters;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.runtime.resourcemanager.StandaloneResourceManagerFactory;
import org.apache.flink.runtime.rest.RestEndpointFactory;
import org.apache.flink.runtime.rest.RestService;
import org.apache.flink.runtime.rest.handler.RestHandlerConfiguration;
import org.apache.flink.runtime.rest.handler.RestHandlerSpecification;
import org.apache.flink.runtime.rpc.FatalErrorHandler;
import org.apache.flink.runtime.rpc.RpcUtils;
import org.apache.flink.runtime.scheduler.ExecutionGraphInfo;
import org.apache.flink.runtime.security.token.DelegationTokenManager;
import org.apache.flink.runtime.webmonitor.retriever.MetricQueryServiceRetriever;
import org.apache.flink.shaded.netty4.io.netty.channel.ChannelInboundHandler;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The Flink cluster in this JVM. Flink's REST and blob ports have no password, and would run any
 * local user's jar, so both are closed unless the options name a REST port.
 */
final class EmbeddedCluster extends MiniCluster implements JobCluster {
  private final List<MetricReporter> ownReporters;
  private final boolean listens;
  private @Nullable RestService closedEndpoint;

  EmbeddedCluster(MiniClusterConfiguration configuration, List<MetricReporter> ownReporters) {
    super(configuration);
    this.ownReporters = ownReporters;
    listens = !configuration.getConfiguration().get(RestOptions.BIND_PORT).equals("0");
  }

  /** An environment that starts one of these for its job, and shuts it down when the job ends. */
  static StreamExecutionEnvironment environment(
      Configuration options, Function<MiniClusterConfiguration, MiniCluster> cluster) {
    PipelineExecutorFactory executors =
        new LocalExecutorFactory() {
          @Override
          public PipelineExecutor getExecutor(Configuration configuration) {
            return LocalExecutor.createWithFactory(configuration, cluster);
          }
        };
    PipelineExecutorServiceLoader loader =
        new DefaultExecutorServiceLoader() {
          @Override
          public PipelineExecutorFactory getExecutorFactory(Configuration configuration) {
            return executors;
          }
        };
    return new StreamExecutionEnvironment(loader, options, EmbeddedCluster.class.getClassLoader());
  }

  /** Flink only logs a reporter that it cannot start. Here that stops the start. */
  @Override
  protected MetricRegistryImpl createMetricRegistry(Configuration options, long maxMessageBytes) {
    PluginManager plugins = FlinkPlugins.manager();
    List<ReporterSetup> metrics =
        new ArrayList<>(
            ReporterSetupBuilder.METRIC_SETUP_BUILDER.fromConfiguration(
                options, DefaultReporterFilters::metricsFromConfiguration, plugins));
    List<TraceReporterSetup> traces =
        ReporterSetupBuilder.TRACE_SETUP_BUILDER.fromConfiguration(
            options, DefaultReporterFilters::tracesFromConfiguration, plugins);
    List<EventReporterSetup> events =
        ReporterSetupBuilder.EVENT_SETUP_BUILDER.fromConfiguration(
            options, DefaultReporterFilters::eventsFromConfiguration, plugins);
    List<String> started = new ArrayList<>();
    metrics.forEach(setup -> started.add("metrics." + setup.getName()));
    traces.forEach(setup -> started.add("traces." + setup.getName()));
    events.forEach(setup -> started.add("events." + setup.getName()));
    for (FlinkPlugins.ReporterOption asked : FlinkPlugins.reporters(options.toMap())) {
      if (!started.contains(asked.kind() + "." + asked.name())) {
        throw asked.notStarted();
      }
    }
    for (MetricReporter reporter : ownReporters) {
      metrics.add(ReporterSetupBuilder.METRIC_SETUP_BUILDER.forReporter("bonestream", reporter));
    }
    return new MetricRegistryImpl(
        MetricRegistryConfiguration.fromConfiguration(options, maxMessageBytes),
        metrics,
        traces,
        events);
  }

  /** Flink always binds a REST port. Until it is closed again, it gets one that has no routes. */
  @Override
  protected DispatcherResourceManagerComponentFactory
      createDispatcherResourceManagerComponentFactory() {
    if (listens) {
      return super.createDispatcherResourceManagerComponentFactory();
    }
    RestEndpointFactory<DispatcherGateway> noRoutes =
        (options, dispatcher, resources, blobs, executor, metrics, election, errors) -> {
          RestHandlerConfiguration rest = RestHandlerConfiguration.fromConfiguration(options);
          DispatcherRestEndpoint endpoint =
              new DispatcherRestEndpoint(
                  dispatcher,
                  options,
                  rest,
                  resources,
                  blobs,
                  executor,
                  metrics,
                  election,
                  RestEndpointFactory.createExecutionGraphCache(rest),
                  errors) {
                @Override
                protected List<Tuple2<RestHandlerSpecification, ChannelInboundHandler>>
                    initializeHandlers(CompletableFuture<String> address) {
                  return new ArrayList<>();
                }
              };
          closedEndpoint = endpoint;
          return endpoint;
        };
    return new DefaultDispatcherResourceManagerComponentFactory(
        DefaultDispatcherRunnerFactory.createSessionRunner(SessionDispatcherFactory.INSTANCE),
        StandaloneResourceManagerFactory.getInstance(),
        noRoutes);
  }

  @Override
  protected Collection<? extends DispatcherResourceManagerComponent>
      createDispatcherResourceManagerComponents(
          Configuration options,
          RpcServiceFactory rpc,
          BlobServer blobs,
          HeartbeatServices heartbeats,
          DelegationTokenManager tokens,
          MetricRegistry metrics,
          MetricQueryServiceRetriever queries,
          FatalErrorHandler errors)
          throws Exception {
    if (!listens) {
      // This only stops its listener. No jar is uploaded, and no task description is offloaded.
      blobs.close();
    }
    Collection<? extends DispatcherResourceManagerComponent> components =
        super.createDispatcherResourceManagerComponents(
            options, rpc, blobs, heartbeats, tokens, metrics, queries, errors);
    if (closedEndpoint != null) {
      closedEndpoint.close();
    }
    return components;
  }

  @Override
  public CompletableFuture<Optional<JobSnapshot>> report(JobID job) {
    return getDispatcherGatewayFuture()
        .thenCompose(dispatcher -> dispatcher.requestExecutionGraphInfo(job, RpcUtils.INF_TIMEOUT))
        .thenApply(info -> Optional.of(toReport(info)));
  }

  private static JobSnapshot toReport(ExecutionGraphInfo info) {
    ArchivedExecutionGraph graph = info.getArchivedExecutionGraph();
    List<JobFailure> failures = new ArrayList<>();
    info.getExceptionHistory()
        .forEach(
            each -> failures.add(new JobFailure(each.getTimestamp(), each.getExceptionAsString())));
    CheckpointStatsSnapshot stats = graph.getCheckpointStatsSnapshot();
    CompletedCheckpointStats latest =
        stats == null ? null : stats.getHistory().getLatestCompletedCheckpoint();
    return new JobSnapshot(
        graph.getState(),
        graph.getAllVertices().values().stream()
            .allMatch(vertex -> vertex.getAggregateState() == ExecutionState.RUNNING),
        latest == null ? "" : latest.getExternalPath(),
        failures);
  }
}

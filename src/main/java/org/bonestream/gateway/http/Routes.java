package org.bonestream.gateway.http;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.util.Map;
import org.bonestream.gateway.HttpError;
import org.bonestream.gateway.topics.CameraMonitor;
import org.bonestream.gateway.topics.FrameProducer;
import org.bonestream.gateway.topics.HealthCheck;
import org.bonestream.gateway.topics.RecentRejects;
import org.bonestream.gateway.topics.TakeIndex;
import org.slf4j.LoggerFactory;

/** The HTTP endpoints and their handlers. docs/gateway.md describes them. */
public record Routes(
    AccessControl access,
    RequestBodies bodies,
    Uploads uploads,
    DetectorFiles detector,
    FrameProducer producer,
    LiveSockets live,
    HealthCheck health,
    TakeIndex takes,
    CameraMonitor cameras,
    RecentRejects rejects) {

  public void addTo(RoutesConfig routes) {
    routes.before(this::beforeRequest);
    routes.exception(HttpError.class, (error, request) -> refuse(request, error.status(), error));
    routes.exception(
        HttpResponseException.class,
        (failure, request) -> refuse(request, HttpStatus.forStatus(failure.getStatus()), failure));
    routes.get("/", this::servePage);
    routes.get(Page.ROUTE + "<name>", request -> Page.serve(request, request.pathParam("name")));
    routes.post("/frames", this::acceptFrames);
    routes.post("/recordings", request -> uploads.accept(request, bodies));
    routes.get("/recordings", request -> Replies.json(request, HttpStatus.OK, uploads.statuses()));
    routes.get(
        "/recordings/{id}",
        request ->
            Replies.json(request, HttpStatus.OK, uploads.find(request.pathParam("id")).status()));
    routes.delete(
        "/recordings/{id}",
        request -> {
          uploads.remove(request.pathParam("id"));
          Replies.json(request, HttpStatus.OK, Map.of());
        });
    routes.get("/detector", detector::describe);
    routes.get("/detector/{name}", request -> detector.serve(request, request.pathParam("name")));
    routes.get("/health", this::reportHealth);
    routes.head("/health", this::reportHealth);
    routes.get("/takes", this::listTakes);
    routes.get(TakeIndex.FILES_ROUTE + "<path>", this::download);
    routes.head(TakeIndex.FILES_ROUTE + "<path>", this::download);
    routes.get("/cameras", request -> Replies.json(request, HttpStatus.OK, cameras.statuses()));
    routes.get("/rejects", request -> Replies.json(request, HttpStatus.OK, rejects.recent()));
    routes.wsBeforeUpgrade(
        request -> {
          access.checkRateAndOrigin(request);
          access.requireToken(request);
          live.beforeUpgrade();
        });
    routes.ws("/live", live::configure);
  }

  private void refuse(Context request, HttpStatus status, Exception cause) {
    if (!request.method().equals(HandlerType.POST)) {
      Replies.json(request, status, Replies.error(cause));
      return;
    }
    // Jetty drops a connection whose body is unread. Unless told, a client would reuse it.
    request.header("Connection", "close");
    try {
      Replies.jsonAtOnce(request, status, Replies.error(cause));
      bodies.discardRest(request);
    } catch (IOException e) {
      LoggerFactory.getLogger(Routes.class).debug("A refused client has gone", e);
    }
  }

  private void beforeRequest(Context request) {
    request.header("Content-Security-Policy", Page.CONTENT_SECURITY_POLICY);
    request.header("X-Content-Type-Options", "nosniff");
    request.header("Referrer-Policy", "no-referrer");
    request.header("Cross-Origin-Resource-Policy", "same-origin");
    access.checkRateAndOrigin(request);
    if (request.method().equals(HandlerType.OPTIONS)) {
      // This is a CORS preflight, with which a browser sends no token.
      request.status(HttpStatus.NO_CONTENT).skipRemainingHandlers();
    } else if (!request.path().equals("/") && !request.path().startsWith(Page.ROUTE)) {
      access.requireToken(request);
    }
  }

  /** Serves the page even without the token, so that it can ask for it. */
  private void servePage(Context request) throws IOException {
    Page.serve(request, "index.html");
    if (!access.hasToken(request)) {
      request.status(HttpStatus.UNAUTHORIZED).header("WWW-Authenticate", "Bearer");
    }
  }

  private void acceptFrames(Context request) throws IOException, InterruptedException {
    FrameProducer.FrameReceipt receipt =
        bodies.read(request, body -> Replies.await(producer.accept(body, "/frames")));
    if (receipt.accepted() == 0 && receipt.rejects().isEmpty()) {
      throw new HttpError(HttpStatus.BAD_REQUEST, "the body is empty");
    }
    Replies.json(request, receipt.accepted() > 0 ? HttpStatus.OK : HttpStatus.BAD_REQUEST, receipt);
  }

  private void reportHealth(Context request) throws InterruptedException {
    HealthCheck.HealthStatus report = health.report();
    Replies.json(request, report.job() ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE, report);
  }

  private void listTakes(Context request) throws IOException, InterruptedException {
    String limit = request.queryParam("limit");
    if (limit != null && !limit.matches("\\d{1,9}")) {
      throw new HttpError(HttpStatus.BAD_REQUEST, "limit must be a whole number");
    }
    int maxCount = limit == null ? Integer.MAX_VALUE : Integer.parseInt(limit);
    String performer = request.queryParam("performer");
    TakeIndex.Listing listing = takes.list(performer, request.queryParam("before"), maxCount);
    if (!listing.next().isEmpty()) {
      String filter = performer == null ? "" : "&performer=" + TakeIndex.percentEncoded(performer);
      request.header(
          "Link",
          "</takes?limit=" + maxCount + filter + "&before=" + listing.next() + ">; rel=\"next\"");
    }
    Replies.jsonArray(request, listing.takes());
  }

  private void download(Context request) throws IOException, InterruptedException {
    // Javalin's path parameter is not used, because it decodes "%252B" twice.
    String relative =
        TakeIndex.percentDecoded(request.path().substring(TakeIndex.FILES_ROUTE.length()));
    long size = takes.size(relative);
    String name = TakeIndex.percentEncoded(relative.substring(relative.lastIndexOf('/') + 1));
    request.header("Content-Disposition", "attachment; filename*=UTF-8''" + name);
    request.header("Content-Length", Long.toString(size));
    request.contentType("application/octet-stream");
    if (request.method().equals(HandlerType.GET)) {
      request.result(takes.open(relative));
    }
  }
}

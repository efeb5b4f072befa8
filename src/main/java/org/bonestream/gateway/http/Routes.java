package org.bonestream.gateway.http;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.bonestream.gateway.HttpError;
import org.bonestream.gateway.topics.CameraMonitor;
import org.bonestream.gateway.topics.FrameProducer;
import org.bonestream.gateway.topics.Health;
import org.bonestream.gateway.topics.RecentRejects;
import org.bonestream.gateway.topics.TakeIndex;
import org.bonestream.input.InputSettings;

/** What each address answers. docs/gateway.md describes them. */
public record Routes(
    AccessControl guard,
    RequestBodies bodies,
    FrameProducer intake,
    LiveSockets live,
    Health health,
    TakeIndex takes,
    CameraMonitor cameras,
    RecentRejects rejects) {

  public void addTo(RoutesConfig routes) {
    routes.before(this::admit);
    routes.exception(
        HttpError.class,
        (refusal, request) -> {
          // Jetty drops a connection whose body is unread. Unless told, a client would reuse it.
          if (request.req().getMethod().equals("POST")) {
            request.header("Connection", "close");
          }
          Replies.json(request, refusal.status(), Replies.error(refusal));
        });
    routes.exception(
        HttpResponseException.class,
        (failure, request) ->
            Replies.json(
                request, HttpStatus.forStatus(failure.getStatus()), Replies.error(failure)));
    routes.get("/", this::page);
    routes.get(Page.ROUTE + "<name>", request -> Page.serve(request, request.pathParam("name")));
    routes.post("/frames", this::frames);
    routes.post("/recordings", this::recordings);
    routes.get("/health", this::reportHealth);
    routes.head("/health", this::reportHealth);
    routes.get("/takes", this::listTakes);
    routes.get(TakeIndex.FILES_ROUTE + "<path>", this::download);
    routes.head(TakeIndex.FILES_ROUTE + "<path>", this::download);
    routes.get("/cameras", request -> Replies.json(request, HttpStatus.OK, cameras.readings()));
    routes.get("/rejects", request -> Replies.json(request, HttpStatus.OK, rejects.recent()));
    routes.wsBeforeUpgrade(
        request -> {
          guard.screen(request);
          guard.requireToken(request);
          live.prepare();
        });
    routes.ws("/live", live::configure);
  }

  private void admit(Context request) {
    request.header("Content-Security-Policy", Page.POLICY);
    request.header("X-Content-Type-Options", "nosniff");
    request.header("Referrer-Policy", "no-referrer");
    request.header("Cross-Origin-Resource-Policy", "same-origin");
    guard.screen(request);
    if (request.method().equals(HandlerType.OPTIONS)) {
      // A browser asks this before a call from an allowed origin, and sends no token with it.
      request.status(HttpStatus.NO_CONTENT).skipRemainingHandlers();
    } else if (!request.path().equals("/") && !request.path().startsWith(Page.ROUTE)) {
      guard.requireToken(request);
    }
  }

  /** Without the token the page still loads, to ask for it. */
  private void page(Context request) throws IOException {
    Page.serve(request, "index.html");
    if (!guard.hasToken(request)) {
      request.status(HttpStatus.UNAUTHORIZED).header("WWW-Authenticate", "Bearer");
    }
  }

  private void frames(Context request) throws IOException, InterruptedException {
    FrameProducer.FrameReceipt receipt =
        bodies.read(request, body -> Replies.await(intake.accept(body, "/frames")));
    if (receipt.accepted() == 0 && receipt.rejects().isEmpty()) {
      throw new HttpError(HttpStatus.BAD_REQUEST, "the body is empty");
    }
    Replies.json(request, receipt.accepted() > 0 ? HttpStatus.OK : HttpStatus.BAD_REQUEST, receipt);
  }

  private void recordings(Context request) throws IOException, InterruptedException {
    InputSettings settings = inputSettings(request);
    try (UploadFolder folder = new UploadFolder()) {
      bodies.readFiles(request, folder);
      Upload.UploadReceipt receipt;
      // One at a time bounds the readers' memory, and keeps two takes of one performer apart.
      synchronized (this) {
        receipt = new Upload(folder, intake.delivery(), cameras.capturing()).send(settings);
      }
      Replies.json(
          request, receipt.accepted() > 0 ? HttpStatus.OK : HttpStatus.BAD_REQUEST, receipt);
    }
  }

  private static InputSettings inputSettings(Context request) {
    String fps = Objects.requireNonNullElse(request.queryParam("fps"), "0");
    String layout = Objects.requireNonNullElse(request.queryParam("layout"), "");
    try {
      return new InputSettings(Double.parseDouble(fps), layout);
    } catch (NumberFormatException e) {
      throw new HttpError(HttpStatus.BAD_REQUEST, "fps must be a number");
    } catch (IllegalArgumentException e) {
      throw new HttpError(HttpStatus.BAD_REQUEST, Replies.rootMessage(e));
    }
  }

  private void reportHealth(Context request) throws InterruptedException {
    Health.Report report = health.report();
    Replies.json(request, report.job() ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE, report);
  }

  private void listTakes(Context request) throws InterruptedException {
    String limit = request.queryParam("limit");
    if (limit != null && !limit.matches("\\d{1,9}")) {
      throw new HttpError(HttpStatus.BAD_REQUEST, "limit must be a whole number");
    }
    int most = limit == null ? Integer.MAX_VALUE : Integer.parseInt(limit);
    Replies.json(request, HttpStatus.OK, takes.list(request.queryParam("performer"), most));
  }

  private void download(Context request) throws IOException, InterruptedException {
    // Not Javalin's path parameter, which decodes "%252B" twice.
    String relative =
        TakeIndex.percentDecoded(request.path().substring(TakeIndex.FILES_ROUTE.length()));
    Path file = takes.file(relative);
    String name = TakeIndex.percentEncoded(relative.substring(relative.lastIndexOf('/') + 1));
    request.header("Content-Disposition", "attachment; filename*=UTF-8''" + name);
    request.header("Content-Length", Long.toString(Files.size(file)));
    request.contentType("application/octet-stream");
    if (request.method().equals(HandlerType.GET)) {
      request.result(Files.newInputStream(file));
    }
  }
}

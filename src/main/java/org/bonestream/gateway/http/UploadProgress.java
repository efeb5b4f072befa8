package org.bonestream.gateway.http;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.bonestream.gateway.HttpError;
import org.bonestream.video.Footage;
import org.jspecify.annotations.Nullable;

/** How far an upload with videos has come. It outlives the request that brought the files. */
final class UploadProgress {
  /** The rate of fewer images says little about the time left. */
  private static final int MIN_IMAGES_FOR_RATE = 10;

  private static final int MAX_VIDEOS_NAMED = 3;

  /** The JSON of {@code GET /recordings}. docs/gateway.md describes its fields. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record UploadStatus(
      String id,
      String name,
      String state,
      long images,
      long detected,
      @Nullable Long leftS,
      Upload.@Nullable UploadReceipt receipt,
      @Nullable String cause) {}

  private final String id;
  private final String name;
  private final CompletableFuture<Upload.UploadReceipt> result = new CompletableFuture<>();
  private String state = "preparing";
  private long images;
  private long detected;
  private long firstImageNanos;
  private @Nullable String cause;
  private @Nullable Thread worker;

  UploadProgress(UploadContents contents) {
    id = contents.id();
    List<Footage> videos = contents.footage();
    name =
        videos.size() > MAX_VIDEOS_NAMED
            ? videos.size() + " videos"
            : videos.stream()
                .map(video -> contents.folder().withoutFolder(nameOf(video)))
                .collect(Collectors.joining(", "));
  }

  private static String nameOf(Footage footage) {
    List<Path> files = footage.files();
    return files.get(0) + (files.size() > 1 ? " and on" : "");
  }

  String id() {
    return id;
  }

  /** It fails with a {@link HttpError}. */
  CompletableFuture<Upload.UploadReceipt> result() {
    return result;
  }

  synchronized void start(Thread thread) {
    worker = thread;
    thread.start();
  }

  synchronized void addImages(long count) {
    images += count;
  }

  synchronized void countDetected() {
    if (detected++ == 0) {
      firstImageNanos = System.nanoTime();
    }
    if (state.equals("preparing")) {
      state = "detecting";
    }
  }

  /** From here on it cannot be cancelled, since that would leave a part of a take. */
  synchronized void startSending() {
    if (result.isDone()) {
      throw new CancellationException();
    }
    state = "sending";
  }

  synchronized void finish(Upload.UploadReceipt receipt) {
    state = "done";
    result.complete(receipt);
  }

  synchronized void fail(HttpError error) {
    if (result.completeExceptionally(error)) {
      state = "failed";
      cause = error.getMessage();
    }
  }

  /** Returns false if it is too late. An upload that has ended stays as it is. */
  synchronized boolean cancel(HttpError reason) {
    if (state.equals("sending")) {
      return false;
    }
    if (!result.isDone() && worker != null) {
      fail(reason);
      worker.interrupt();
    }
    return true;
  }

  synchronized UploadStatus status() {
    Long leftS = null;
    if (state.equals("detecting") && detected >= MIN_IMAGES_FOR_RATE) {
      double secondsEach =
          (double) (System.nanoTime() - firstImageNanos) / 1e9 / (double) (detected - 1);
      leftS = (long) Math.ceil(secondsEach * (double) Math.max(0, images - detected));
    }
    return new UploadStatus(
        id,
        name,
        state,
        images,
        Math.min(detected, images),
        leftS,
        state.equals("done") ? result.join() : null,
        cause);
  }
}

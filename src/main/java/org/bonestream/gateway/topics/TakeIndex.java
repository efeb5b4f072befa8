package org.bonestream.gateway.topics;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.bonestream.common.BadInputException;
import org.bonestream.gateway.HttpError;
import org.bonestream.gateway.topics.TakeStore.StoredTake;
import org.bonestream.gateway.topics.TakeStore.TakeCursor;
import org.bonestream.message.Json;
import org.jspecify.annotations.Nullable;

/** The takes that the job has announced, and their files. */
public final class TakeIndex implements AutoCloseable {
  public static final String FILES_ROUTE = "/files/";

  private static final Duration CATCH_UP_TIMEOUT = Duration.ofSeconds(10);

  /** A listing holds the places of at most so many takes in memory. */
  private static final int BATCH_TAKES = 4096;

  private final ArchiveFiles archive;
  private final TakeStore store;
  private final TopicFollower records;

  /** Set when a record could not be stored, after which no list would be complete. */
  private volatile @Nullable IOException failure;

  /**
   * Take records with their download links, the newest first. They are read as the stream is.
   *
   * @param next the cursor of the following page; empty if there are no more takes
   */
  public record Listing(Stream<ObjectNode> takes, String next) {}

  public TakeIndex(Map<String, String> kafka, String topic, ArchiveFiles archive) {
    this.archive = archive;
    try {
      store = new TakeStore();
    } catch (IOException e) {
      throw new BadInputException("the gateway cannot write its temporary files: " + e, e);
    }
    records =
        new TopicFollower(
            kafka, topic, TopicFollower.WHOLE_TOPIC, () -> true, (take, inBacklog) -> add(take));
  }

  /**
   * {@code before} is the {@link Listing#next} of the previous page, or null for the first page.
   */
  public Listing list(@Nullable String performer, @Nullable String before, int limit)
      throws InterruptedException {
    TakeCursor start = before == null ? TakeCursor.END : TakeCursor.parse(before);
    awaitRecords();
    // One more than the limit shows whether a page follows.
    int batchSize = Math.min(limit, BATCH_TAKES) + 1;
    List<StoredTake> first = batch(start, performer, batchSize);
    Supplier<Stream<StoredTake>> all = () -> inBatches(first, performer, batchSize);
    List<StoredTake> atLimit =
        limit == 0 || limit == Integer.MAX_VALUE
            ? List.of()
            : all.get().skip(limit - 1L).limit(2).toList();
    return new Listing(
        all.get().limit(limit).map(this::withLinks),
        atLimit.size() < 2 ? "" : atLimit.get(0).cursor().text());
  }

  /** Later batches hold only older takes, so one that is announced meanwhile shifts nothing. */
  private Stream<StoredTake> inBatches(
      List<StoredTake> first, @Nullable String performer, int size) {
    return Stream.iterate(
            first,
            takes -> !takes.isEmpty(),
            takes ->
                takes.size() < size
                    ? List.of()
                    : batch(takes.get(size - 1).cursor(), performer, size))
        .flatMap(List::stream);
  }

  private List<StoredTake> batch(TakeCursor before, @Nullable String performer, int size) {
    try {
      return store.before(before, performer, size);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the size of a file of the archive, but only of one that a take record names. */
  public long size(String relative) throws IOException, InterruptedException {
    awaitRecords();
    OptionalLong size = store.hasFile(relative) ? archive.size(relative) : OptionalLong.empty();
    return size.orElseThrow(
        () -> new HttpError(HttpStatus.NOT_FOUND, "the archive has no such file of a take"));
  }

  /** Opens a file whose {@link #size} was given. */
  public InputStream open(String relative) throws IOException {
    return archive.open(relative);
  }

  public static String percentEncoded(String text) {
    return URLEncoder.encode(text, StandardCharsets.UTF_8).replace("+", "%20").replace("*", "%2A");
  }

  /** Decodes a URL path, in which a plus sign is not a space. */
  public static String percentDecoded(String text) {
    return URLDecoder.decode(text.replace("+", "%2B"), StandardCharsets.UTF_8);
  }

  private void awaitRecords() throws InterruptedException {
    if (!records.awaitCaughtUp(CATCH_UP_TIMEOUT)) {
      throw new HttpError(HttpStatus.SERVICE_UNAVAILABLE, "the takes are not yet read from Kafka");
    }
    IOException lost = failure;
    if (lost != null) {
      throw new HttpError(
          HttpStatus.SERVICE_UNAVAILABLE,
          "the gateway could not write its temporary files (%s); make room, and start it again"
              .formatted(lost.getMessage()));
    }
  }

  /** A take may be announced again, after a restore or when it is sent again whole. */
  private void add(ConsumerRecord<byte[], byte[]> record) {
    JsonNode take = Json.read(record.value(), JsonNode.class);
    if (!take.path("files").isArray() || !take.path("performer").isTextual()) {
      throw new BadInputException("not a take record");
    }
    List<String> files = take.get("files").valueStream().map(JsonNode::asText).toList();
    TakeCursor cursor = new TakeCursor(record.timestamp(), record.partition(), record.offset());
    try {
      store.put(
          take.get("performer").asText(),
          take.path("take").asText(),
          files,
          cursor,
          record.value());
    } catch (IOException e) {
      failure = e;
    }
  }

  /**
   * Adds the archive time and the download links. A local file that was moved or deleted gets no
   * link.
   */
  private ObjectNode withLinks(StoredTake take) {
    // The record is read as a tree, so that the fields of a newer job pass through.
    ObjectNode json;
    try {
      json = Json.read(store.json(take), ObjectNode.class);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    json.put("archived", Instant.ofEpochMilli(take.cursor().archivedMs()).toString());
    ArrayNode links = json.putArray("links");
    for (JsonNode file : json.path("files")) {
      if (archive.isOffered(file.asText())) {
        links.add(FILES_ROUTE + percentEncoded(file.asText()).replace("%2F", "/"));
      }
    }
    return json;
  }

  @Override
  public void close() throws IOException {
    records.close();
    store.close();
  }
}

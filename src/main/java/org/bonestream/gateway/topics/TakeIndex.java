package org.bonestream.gateway.topics;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.bonestream.common.BadInputException;
import org.bonestream.gateway.HttpError;
import org.bonestream.message.Json;
import org.jspecify.annotations.Nullable;

/** The takes that the job has announced, and their files. */
public final class TakeIndex implements AutoCloseable {
  public static final String FILES_ROUTE = "/files/";

  private static final Duration CATCH_UP_TIMEOUT = Duration.ofSeconds(10);

  private final Path archive;
  private final Map<List<String>, IndexedTake> byFiles = new HashMap<>();
  private final Set<String> announcedFiles = ConcurrentHashMap.newKeySet();
  private final TopicFollower records;
  private long nextSequence;

  /** The record is kept as bytes: they are small, and fields of a newer job pass through. */
  private record IndexedTake(String performer, long archivedMs, long sequence, byte[] json) {}

  public TakeIndex(Map<String, String> kafka, String topic, Path archive) {
    this.archive = archive;
    records =
        new TopicFollower(
            kafka, topic, TopicFollower.WHOLE_TOPIC, () -> true, (take, inBacklog) -> add(take));
  }

  /** Returns the take records with their download links, the newest first. */
  public List<ObjectNode> list(@Nullable String performer, int limit) throws InterruptedException {
    awaitRecords();
    return all().stream()
        .filter(take -> performer == null || performer.equals(take.performer))
        .sorted(
            Comparator.comparing(IndexedTake::archivedMs)
                .thenComparing(IndexedTake::sequence)
                .reversed())
        .limit(limit)
        .map(this::withLinks)
        .toList();
  }

  /** Returns a file of the archive, but only one that a take record names. */
  public Path file(String relative) throws InterruptedException {
    awaitRecords();
    return Optional.of(relative)
        .filter(announcedFiles::contains)
        .flatMap(this::inArchive)
        .orElseThrow(
            () -> new HttpError(HttpStatus.NOT_FOUND, "the archive has no such file of a take"));
  }

  /** Returns the file only if its real path, with symbolic links resolved, is in the archive. */
  private Optional<Path> inArchive(String relative) {
    try {
      Path file = archive.resolve(relative).toRealPath();
      boolean inside = file.startsWith(archive.toRealPath()) && Files.isRegularFile(file);
      return inside ? Optional.of(file) : Optional.empty();
    } catch (IOException | InvalidPathException e) {
      return Optional.empty();
    }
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
  }

  private synchronized List<IndexedTake> all() {
    return new ArrayList<>(byFiles.values());
  }

  /** A take may be announced again, after a restore or when it is sent again. */
  private synchronized void add(ConsumerRecord<byte[], byte[]> record) {
    JsonNode take = Json.read(record.value(), JsonNode.class);
    if (!take.path("files").isArray() || !take.path("performer").isTextual()) {
      throw new BadInputException("not a take record");
    }
    List<String> files = take.get("files").valueStream().map(JsonNode::asText).toList();
    announcedFiles.addAll(files);
    String performer = take.get("performer").asText();
    byFiles.put(
        files, new IndexedTake(performer, record.timestamp(), nextSequence++, record.value()));
  }

  /**
   * Adds the archive time and the download links. A file that was moved or deleted gets no link.
   */
  private ObjectNode withLinks(IndexedTake take) {
    ObjectNode json = Json.read(take.json, ObjectNode.class);
    json.put("archived", Instant.ofEpochMilli(take.archivedMs).toString());
    ArrayNode links = json.putArray("links");
    for (JsonNode file : json.path("files")) {
      if (inArchive(file.asText()).isPresent()) {
        links.add(FILES_ROUTE + percentEncoded(file.asText()).replace("%2F", "/"));
      }
    }
    return json;
  }

  @Override
  public void close() {
    records.close();
  }
}

package org.bonestream.rig.reader;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.Serializable;

/**
 * A glTF model that needs no other file.
 *
 * @param json its document, in UTF-8
 * @param binary its first buffer, which holds all its data and images
 */
public record GltfModel(byte[] json, byte[] binary) implements Serializable {
  private static final ObjectMapper MAPPER =
      new ObjectMapper(
          JsonFactory.builder()
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxStringLength(RigFolder.MAX_BYTES)
                      .maxTokenCount(5_000_000)
                      .build())
              .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
              .build());

  /** Returns a mapper that accepts long data URIs, and writes numbers alike on every JDK. */
  public static ObjectMapper mapper() {
    return MAPPER;
  }
}

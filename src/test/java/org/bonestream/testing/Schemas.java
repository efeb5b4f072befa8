package org.bonestream.testing;

import com.networknt.schema.InputFormat;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The JSON Schemas that users get. */
public final class Schemas {
  private Schemas() {}

  /** The distinct ways in which the messages violate {@code schemas/<name>.schema.json}. */
  public static List<String> violations(String name, List<String> messages) throws IOException {
    JsonSchema schema =
        JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012)
            .getSchema(Files.readString(Path.of("schemas", name + ".schema.json")));
    return messages.stream()
        .flatMap(message -> schema.validate(message, InputFormat.JSON).stream())
        .map(ValidationMessage::getMessage)
        .distinct()
        .toList();
  }
}

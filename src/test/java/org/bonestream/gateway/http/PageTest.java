package org.bonestream.gateway.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class PageTest {
  /** A link of index.html, or a module's import of another by a relative path. */
  private static final Pattern REFERENCE = Pattern.compile("\"(?:page|\\.)/([\\w/.-]+)\"");

  @Test
  void servesEveryFileThatThePageRefersToAndShipsNoOther() throws IOException {
    List<String> names = new ArrayList<>(List.of("index.html"));
    for (int i = 0; i < names.size(); i++) {
      Optional<String> text = Page.text(names.get(i));
      assertThat(text).as(names.get(i)).isPresent();
      if (names.get(i).startsWith("three/")) {
        continue;
      }
      REFERENCE
          .matcher(text.get())
          .results()
          .map(match -> match.group(1))
          .filter(name -> !names.contains(name))
          .forEach(names::add);
    }
    assertThat(names).contains(new File("src/main/resources/org/bonestream/gateway/page").list());
  }
}

package org.bonestream.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.input.raw.CellParser;
import org.bonestream.testing.WalkSample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same tables and documents as Windows, spreadsheets and people save them. */
class VariationsTest {
  @TempDir Path folder;

  private static UnaryOperator<String> eachLine(UnaryOperator<String> change) {
    return text -> text.lines().map(change).collect(Collectors.joining("\n"));
  }

  private static Map<String, UnaryOperator<String>> tableChanges() {
    Map<String, UnaryOperator<String>> changes = new LinkedHashMap<>();
    changes.put("decimal commas", text -> text.replace(',', ';').replace('.', ','));
    changes.put(
        "quoted decimal commas",
        eachLine(line -> '"' + line.replace(",", "\",\"").replace('.', ',') + '"'));
    changes.put("tabs", text -> text.replace(',', '\t'));
    changes.put("capitals", text -> text.toUpperCase(Locale.ROOT));
    changes.put("spaces", text -> text.replace(",", " , "));
    changes.put("a title", text -> "Übung 3, Müller; \"left\nexported: 2024-05-01\n\n" + text);
    changes.put("Excel's separator line", text -> "sep=;\n" + text.replace(',', ';'));
    changes.put("a separator at each end", eachLine(line -> "," + line + ","));
    changes.put(
        "empty rows", text -> text.replaceFirst("(\n.*\n.*)\n", "$1\n\n,,,\n  \n") + ",,,\n\n");
    changes.put(
        "a row of units",
        text ->
            Character.isLetter(text.charAt(0))
                ? text.replaceFirst("\n", "\n,(m),(m),(m)\n")
                : text);
    changes.put("a row of sums", text -> text + "Total,1,2,3\n");
    changes.put("a minus sign", text -> text.replace(",-", ",−"));
    changes.put(
        "an index column",
        text -> {
          List<String> lines = text.lines().toList();
          boolean header = Character.isLetter(text.charAt(0));
          return FileBuilders.joined(
              lines.size(),
              "\n",
              i -> (header && i == 0 ? "" : header ? i - 1 : i) + "," + lines.get(i));
        });
    return changes;
  }

  static Stream<Arguments> tables() {
    return Stream.of("named.csv", "no-clock.csv", "long.csv", "bare.csv")
        .flatMap(
            file -> tableChanges().keySet().stream().map(change -> Arguments.of(file, change)));
  }

  @ParameterizedTest
  @MethodSource("tables")
  void aChangedTableGivesTheSameFrames(String file, String change) throws IOException {
    String text = tableChanges().get(change).apply(text(file));

    assertSameFrames(file, text.getBytes(StandardCharsets.UTF_8));
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-32LE,true",
    "windows-1252,false",
    "Shift_JIS,false"
  })
  void anyEncodingAndLineEndGivesTheSameFrames(String charset, boolean mark) throws IOException {
    for (String file : List.of("from-one.csv", "clips.json", "nameless.jsonl")) {
      String text =
          text(file)
              .replace("walk", "é歩く")
              .replace("a.mp4", "é歩く")
              .replace("\n", mark ? "\r\n" : "\r");

      byte[] bytes = ((mark ? "\ufeff" : "") + text).getBytes(Charset.forName(charset));

      assertSameFrames(file, charset.equals("UTF-16BE") ? FileBuilders.gzip(bytes) : bytes);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "NaN", "nan", "NA", "None", "#N/A"})
  void aMissingValueIsAMissingPoint(String mark) throws IOException {
    String text =
        text("named.csv").replaceFirst("\n3,[^,]*,[^,]*,[^,]*,", "\n3," + (mark + ",").repeat(3));

    Frame frame = ReadResult.cleanly(FileBuilders.write(folder.resolve("a.csv"), text)).get(3);

    float[] world = ((Frame.Landmarks) frame.data()).world();
    assertThat(world[0]).isNaN();
    assertThat(world[4]).isEqualTo(WalkSample.world(3)[4]);
  }

  static Stream<Arguments> nobody() {
    return Stream.of(
        Arguments.of("[]", "json"),
        Arguments.of("null", "json"),
        Arguments.of("{}", "json"),
        Arguments.of(",".repeat(98), "csv"),
        Arguments.of("0,".repeat(98) + "0", "csv"),
        Arguments.of("NaN,".repeat(98) + "NaN", "csv"));
  }

  @ParameterizedTest
  @MethodSource("nobody")
  void framesWithNobodyKeepTheOthersInTime(String empty, String extension) throws IOException {
    IntPredicate absent = i -> i < 2 || (i >= 10 && i < 15) || i == 44;
    String text =
        extension.equals("json")
            ? FileBuilders.list(
                i ->
                    absent.test(i)
                        ? empty
                        : "[" + FileBuilders.points(WalkSample.world(i), "[$x,$y,$z]") + "]")
            : FileBuilders.header("x$i,y$i,z$i")
                + "\n"
                + FileBuilders.lines(
                    i ->
                        absent.test(i)
                            ? empty
                            : FileBuilders.points(WalkSample.world(i), "$x,$y,$z"));

    List<Frame> frames =
        ReadResult.cleanly(FileBuilders.write(folder.resolve("a." + extension), text));

    assertThat(frames).hasSize(42);
    for (int i = 2; i < 44; i++) {
      assertThat(frames.get(i - 2).timestampUs()).isEqualTo(WalkSample.timestampUs(i));
      assertThat(((Frame.Landmarks) frames.get(i - 2).data()).world().length)
          .isEqualTo(absent.test(i) ? 0 : 132);
    }
  }

  @Test
  void aHeaderThatIsWrittenAgainStartsAnotherTake() throws IOException {
    for (String file : List.of("named.csv", "long.csv")) {
      List<Frame> frames =
          ReadResult.cleanly(FileBuilders.write(folder.resolve(file), text(file).repeat(2)));

      assertThat(frames.stream().map(Frame::take).distinct()).containsExactly("part1", "part2");
      assertThat(ReadResult.contents(frames.subList(WalkSample.FRAMES, frames.size())))
          .isEqualTo(ReadResult.contents(FileExample.named(file).expected()));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1.234,5|true|1234.5",
        "1,234.5|false|1234.5",
        "1 234,5|true|1234.5",
        "1.234|true|1234",
        "0.234|true|0.234",
        "1,234|true|1.234",
        "-1,5E-2|true|-0.015",
        "+.5|false|0.5"
      })
  void groupedDigitsAreRead(String cell, boolean decimalComma, double value) {
    assertThat(CellParser.number(cell, decimalComma)).isEqualTo(value);
  }

  private static String text(String file) {
    return new String(FileExample.named(file).bytes(), StandardCharsets.UTF_8);
  }

  private void assertSameFrames(String file, byte[] bytes) throws IOException {
    List<String> frames =
        ReadResult.contents(ReadResult.cleanly(FileBuilders.write(folder.resolve(file), bytes)));
    List<String> expected = ReadResult.contents(FileExample.named(file).expected());
    assertThat(frames.size()).isEqualTo(expected.size());
    assertThat(frames).isEqualTo(expected);
  }
}

package org.bonestream;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bonestream.job.cluster.FlinkOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the rules of docs/architecture.md. */
class ArchitectureTest {
  private static final String ROOT = "org.bonestream.";
  private static final int MAX_CLASSES_IN_A_PACKAGE = 25;

  /** What each top-level package may use besides itself, {@code common} and {@code math}. */
  private static final Map<String, List<String>> LAYERS =
      table(
          """
      common:
      math:
      skeleton:
      capture: skeleton
      filter:
      fusion: capture filter skeleton
      solve: capture filter fusion skeleton
      rig: skeleton
      message: capture skeleton
      video:
      detect: video
      input: capture detect message skeleton video
      export: capture message rig skeleton video
      train: capture detect filter fusion rig skeleton solve video
      gateway: capture detect input message skeleton video
      settings: capture export fusion gateway input message solve
      take: capture export fusion message settings skeleton solve
      job: capture detect video export fusion input message settings skeleton solve take
      acquisition: capture detect input message video
      cli: acquisition capture detect export fusion gateway input job message settings solve take train
      """);

  /**
   * What each subpackage may use under its own top-level package, besides the packages below
   * itself. A name with a capital is a single class.
   */
  private static final Map<String, List<String>> SUBPACKAGES =
      table(
          """
      capture.normalize: .
      cli.console:
      cli.options:
      cli.report: console
      cli.serve: console
      common.state:
      common.text: BadInputException
      export.numpy:
      export.overlay: TakeSource
      export.table: text
      export.text:
      fusion.camera:
      fusion.sync: camera FusionSettings
      fusion.triangulate: camera FusionSettings
      fusion.calibrate: camera triangulate FusionSettings
      fusion.people: camera sync triangulate calibrate FusionSettings
      gateway.topics: GatewaySettings HttpError
      gateway.vmc: GatewaySettings
      gateway.http: topics vmc GatewaySettings HttpError VideoInput
      input.raw: InputSettings RecordingSink
      input.json: raw table
      input.table: raw json
      input.npy: raw InputSettings Recording RecordingSink
      input.messages: raw InputSettings Recording RecordingSink
      input.infer: raw InputSettings RecordingSink
      job.archive:
      job.event: archive
      job.cluster: archive
      job.convert: archive event cluster OperatorConfig Pipeline
      job.live: archive event cluster OperatorConfig Pipeline
      rig.scene:
      rig.reader: scene
      rig.mapping: scene
      train.motion:
      train.render: motion
      train.corpus: motion render
      train.pose: corpus motion
      solve.net:
      solve.floor: SolveSettings Smoothing
      solve.arkit: floor LiveSolver OfflineSolver SolveSettings
      solve.body: floor net LiveSolver OfflineSolver SolveSettings Smoothing
      solve.body.segment:
      solve.body.sides: body.segment
      solve.body.model: body.segment floor net
      solve.body.root: floor
      solve.inertial: floor net LiveSolver OfflineSolver SolveSettings Smoothing
      solve.inertial.calibration: inertial.Sensor inertial.SensorSettings
      """);

  /**
   * The subpackages of these are public only for each other. Other code may use just these classes
   * of them.
   */
  private static final Map<String, List<String>> EXPORTS =
      table(
          """
      fusion: camera.Calibration camera.CalibrationFiles people.PeopleMatcher
      input:
      """);

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(location -> isProduct(location.asURI().getPath()))
          .importPath(FlinkOptions.codeSource());

  private static Map<String, List<String>> table(String text) {
    return text.lines()
        .map(line -> List.of(line.split(":? +|:$", -1)))
        .collect(Collectors.toMap(words -> words.get(0), words -> words.subList(1, words.size())));
  }

  private static boolean isProduct(String classFile) {
    String name =
        classFile
            .substring(classFile.lastIndexOf("org/bonestream"))
            .replaceAll("(\\$.*)?\\.class$", ".java");
    return Files.exists(Path.of("src/main/java", name));
  }

  /** A top-level class, by its name after {@code org.bonestream}. */
  private record ClassName(String name) {
    static ClassName of(JavaClass type) {
      return new ClassName(
          type.getBaseComponentType().getName().substring(ROOT.length()).replaceAll("\\$.*", ""));
    }

    String layer() {
      return name.substring(0, name.indexOf('.'));
    }

    String packageName() {
      return name.substring(0, name.lastIndexOf('.'));
    }

    /**
     * Whether the list names it or its package, from its layer down. A dot is the layer's own
     * package.
     */
    boolean isIn(List<String> allowed) {
      return allowed.stream()
          .map(each -> each.equals(".") ? layer() : layer() + "." + each)
          .anyMatch(each -> each.equals(name) || each.equals(packageName()));
    }
  }

  private static void assertEveryDependency(BiPredicate<ClassName, ClassName> isAllowed) {
    assertThat(
            PRODUCT.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(
                    use -> use.getTargetClass().getBaseComponentType().getName().startsWith(ROOT))
                .filter(
                    use ->
                        !isAllowed.test(
                            ClassName.of(use.getOriginClass()), ClassName.of(use.getTargetClass())))
                .map(
                    use ->
                        use.getOriginClass().getName() + " uses " + use.getTargetClass().getName())
                .distinct())
        .isEmpty();
  }

  private static List<Path> sources(String tree) throws IOException {
    try (Stream<Path> files = Files.walk(Path.of(tree))) {
      return files
          .filter(file -> file.toString().endsWith(".java") && !file.endsWith("package-info.java"))
          .toList();
    }
  }

  private static String simpleName(Path source) {
    return source.getFileName().toString().replace(".java", "");
  }

  @Test
  void everyPackageHasItsRule() {
    assertThat(PRODUCT.stream().map(type -> ClassName.of(type).packageName()).distinct())
        .containsExactlyInAnyOrderElementsOf(
            Stream.concat(LAYERS.keySet().stream(), SUBPACKAGES.keySet().stream()).toList());
  }

  @Test
  void layersUseOnlyWhatTheyMay() {
    assertEveryDependency(
        (from, to) ->
            List.of(from.layer(), "common", "math").contains(to.layer())
                || LAYERS.get(from.layer()).contains(to.layer()));
  }

  @Test
  void subpackagesUseOnlyWhatTheyMay() {
    assertEveryDependency(
        (from, to) ->
            !from.layer().equals(to.layer())
                || to.name().startsWith(from.packageName() + ".")
                || to.isIn(SUBPACKAGES.get(from.packageName())));
  }

  @Test
  void theInsidesOfFusionAndInputStayInside() {
    assertEveryDependency(
        (from, to) ->
            from.layer().equals(to.layer())
                || !EXPORTS.containsKey(to.layer())
                || to.packageName().equals(to.layer())
                || to.isIn(EXPORTS.get(to.layer())));
  }

  @Test
  void onlyTheJobKnowsFlink() {
    noClasses()
        .that()
        .resideOutsideOfPackage(ROOT + "job..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.flink..")
        .check(PRODUCT);
  }

  @Test
  void onlyTheEdgesKnowKafka() {
    noClasses()
        .that()
        .resideOutsideOfPackages(ROOT + "job.live", ROOT + "gateway..", ROOT + "cli..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.kafka..", "kafka..")
        .check(PRODUCT);
  }

  @Test
  void noSimpleNameStandsTwice() throws IOException {
    Stream<String> product =
        PRODUCT.stream()
            .map(JavaClass::getSimpleName)
            .filter(name -> !name.isEmpty() && !name.equals("package-info"));
    assertThat(
            Stream.concat(
                product, sources("src/test/java").stream().map(ArchitectureTest::simpleName)))
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @ValueSource(strings = {"src/main/java", "src/test/java"})
  void noPackageIsTooLarge(String tree) throws IOException {
    sources(tree).stream()
        .collect(Collectors.groupingBy(Path::getParent))
        .forEach(
            (folder, classes) ->
                assertThat(classes)
                    .as("%s", folder)
                    .hasSizeLessThanOrEqualTo(MAX_CLASSES_IN_A_PACKAGE));
  }

  @Test
  void everyPackageNamesTheClassToReadFirst() throws IOException {
    for (Path folder : sources("src/main/java").stream().map(Path::getParent).distinct().toList()) {
      String comment =
          Files.readString(folder.resolve("package-info.java")).replaceAll("\\s*\\n \\* *", " ");
      Matcher first = Pattern.compile("Start with \\{@link (?:[\\w.]+\\.)?(\\w+)").matcher(comment);
      assertThat(first.find()).as("%s says where to start", folder).isTrue();
      assertThat(folder.resolve(first.group(1) + ".java")).exists();
    }
  }
}

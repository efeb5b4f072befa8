package org.bonestream;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.bonestream.job.cluster.FlinkOptions;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** Each package may also use itself and {@code common}. */
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          Map.entry("common", ""),
          Map.entry("skeleton", ""),
          Map.entry("capture", "skeleton"),
          Map.entry("filter", ""),
          Map.entry("fusion", "capture filter skeleton"),
          Map.entry("solve", "capture filter fusion skeleton"),
          Map.entry("rig", "skeleton"),
          Map.entry("message", "capture skeleton"),
          Map.entry("input", "capture message skeleton"),
          Map.entry("export", "capture rig skeleton"),
          Map.entry("train", "capture filter fusion skeleton solve"),
          Map.entry("gateway", "capture input message skeleton"),
          Map.entry("settings", "capture export fusion gateway input message solve"),
          Map.entry("job", "capture export fusion input message settings skeleton solve"),
          Map.entry(
              "cli",
              "capture export filter fusion gateway input job message rig settings skeleton solve train"));

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(location -> isProduct(location.asURI().getPath()))
          .importPath(FlinkOptions.codeSource());

  private static boolean isProduct(String classFile) {
    String name =
        classFile
            .substring(classFile.lastIndexOf("org/bonestream"))
            .replaceAll("(\\$.*)?\\.class$", ".java");
    return Files.exists(Path.of("src/main/java", name));
  }

  @Test
  void packagesUseOnlyWhatTheyMay() {
    assertThat(new File("src/main/java/org/bonestream").list())
        .containsExactlyInAnyOrderElementsOf(MAY_USE.keySet());
    MAY_USE.forEach(
        (name, allowed) -> {
          List<String> forbidden = new ArrayList<>(MAY_USE.keySet());
          forbidden.removeAll(List.of((name + " common " + allowed).split(" ", -1)));
          if (!forbidden.isEmpty()) {
            noClasses()
                .that()
                .resideInAPackage("org.bonestream." + name + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                    forbidden.stream()
                        .map(each -> "org.bonestream." + each + "..")
                        .toArray(String[]::new))
                .check(PRODUCT);
          }
        });
  }

  @Test
  void onlyTheJobKnowsFlink() {
    noClasses()
        .that()
        .resideOutsideOfPackage("org.bonestream.job..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.flink..")
        .check(PRODUCT);
    noClasses()
        .that()
        .resideInAPackage("org.bonestream.job.take")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache..")
        .check(PRODUCT);
  }

  @Test
  void onlyTheEdgesKnowKafka() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "org.bonestream.job", "org.bonestream.gateway..", "org.bonestream.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.kafka..", "kafka..")
        .check(PRODUCT);
  }
}

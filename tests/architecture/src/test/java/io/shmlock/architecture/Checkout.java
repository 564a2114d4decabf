package io.shmlock.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The other modules, as the reactor has just compiled them. */
final class Checkout {
  private static final Path ROOT = Path.of("../..");

  private Checkout() {}

  static Path pomOf(String module) {
    return ROOT.resolve(module).resolve("pom.xml");
  }

  static Path outputOf(String module) {
    return ROOT.resolve(module).resolve("target/classes");
  }

  static JavaClasses classesOf(String... modules) {
    List<Path> outputs = Stream.of(modules).map(Checkout::outputOf).toList();
    assertThat(outputs).allSatisfy(output -> assertThat(output).isNotEmptyDirectory());
    return new ClassFileImporter().importPaths(outputs);
  }
}

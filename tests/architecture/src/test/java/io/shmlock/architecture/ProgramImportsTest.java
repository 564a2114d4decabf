package io.shmlock.architecture;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProgramImportsTest {
  @ParameterizedTest
  @ValueSource(strings = {"tools", "jvm-agent", "examples"})
  void noTwoPackagesImportEachOther(String module) {
    slices()
        .matching("io.shmlock.(**)")
        .should()
        .beFreeOfCycles()
        .check(Checkout.classesOf(module));
  }

  @Test
  void theExamplesUseOnlyTheApi() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "io.shmlock.internal..",
            "io.shmlock.layout..",
            "io.shmlock.cli..",
            "io.shmlock.agent..")
        .check(Checkout.classesOf("examples"));
  }
}

package dev.buildsandbox.maven;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  @Test
  void dependenciesPointOneWay() {
    JavaClasses classes = new ClassFileImporter().importPath("target/classes");
    SlicesRuleDefinition.slices()
        .matching("dev.buildsandbox.maven.(*)..")
        .should()
        .beFreeOfCycles()
        .check(classes);
    ArchRuleDefinition.noClasses()
        .that()
        .resideOutsideOfPackage("..mojo..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.buildsandbox.maven.mojo..")
        .check(classes);
  }
}

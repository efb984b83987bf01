package dev.buildsandbox.maven.project;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PhasesTest {
  @ParameterizedTest
  @CsvSource({
    "verify, validate, true",
    "verify, generate-sources, true",
    "verify, verify, true",
    "verify, before:validate, true",
    "verify, after:resources[10], true",
    "compile, before:compile, true",
    "compile, after:compile, false",
    "verify, deploy, false",
    "verify, clean, false",
    "verify, after:clean, false",
    "verify, none, false",
    "verify, '', false",
    "site, compile, false"
  })
  void bothMavensNamesAreOrdered(String last, String phase, boolean reached) {
    assertThat(Phases.reaches(last, phase)).isEqualTo(reached);
  }
}

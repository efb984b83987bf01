package dev.buildsandbox.core.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PathPatternTest {
  private static final Path ROOT = Path.of("/no/such/module").toAbsolutePath();

  private static PathPattern parse(String typed) {
    return PathPattern.parse(typed, ROOT::resolve);
  }

  @ParameterizedTest
  @CsvSource({
    "src,src/a/b.c,true",
    "src,src2/a,false",
    "src/*.c,src/a.c,true",
    "src/*.c,src/a/b.c,false",
    "src/**/*.c,src/b.c,true",
    "src/**/*.c,src/a/b.h,false",
    "src\\?.c,src/a.c,true",
    "src/*/,src/a/b/c,true"
  })
  void matchesAsAntDoes(String pattern, String path, boolean matches) {
    assertThat(parse(pattern).matches(ROOT.resolve(path))).isEqualTo(matches);
  }

  @Test
  void theBaseEndsBeforeTheFirstWildcard() {
    assertThat(parse(" src/main/a*/b/*.c ").base()).isEqualTo(ROOT.resolve("src/main"));
  }

  @Test
  void aWayUpAfterAWildcardIsRefused() {
    assertThatThrownBy(() -> parse("src/*/../a")).hasMessageContaining("Move the '..'");
  }
}

package dev.buildsandbox.core.files;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RelativePathsTest {
  @ParameterizedTest
  @ValueSource(strings = {"", "/a", "a//b", "../a", "a/..", "a/./b", "a/"})
  void aStoredPathCannotLeaveItsDirectory(String path) {
    assertThat(RelativePaths.isSafe(path)).isFalse();
    assertThat(RelativePaths.isSafe("a/..b/c")).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"a/b,a,true", "a,a,true", "ab,a,false", "a,a/b,false", "a,'',true"})
  void belowMeansByWholeNames(String path, String ancestor, boolean below) {
    assertThat(RelativePaths.isAtOrBelow(path, ancestor)).isEqualTo(below);
  }
}

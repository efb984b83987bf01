package dev.buildsandbox.maven.project;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The order of the default lifecycle. Maven 4's own list lacks the names that Maven 3 has. */
final class Phases {
  private static final List<String> ORDER =
      List.of(
          """
          validate initialize generate-sources sources process-sources generate-resources resources
          process-resources compile process-classes ready generate-test-sources test-sources
          process-test-sources generate-test-resources test-resources process-test-resources
          test-compile process-test-classes test unit-test prepare-package package build
          pre-integration-test integration-test post-integration-test verify install deploy"""
              .split("\\s+", -1));
  private static final Pattern NAME = Pattern.compile("(before:|after:)?([a-z-]+)(\\[-?\\d+])?");

  private Phases() {}

  /** Whether a build up to the last phase passes through the other. */
  static boolean reaches(String last, String phase) {
    return rank(phase) >= 0 && rank(phase) <= rank(last);
  }

  /** Negative outside the default lifecycle. */
  private static int rank(String phase) {
    Matcher name = NAME.matcher(phase);
    if (!name.matches()) {
      return -1;
    }
    int within = name.group(1) == null ? 1 : name.group(1).equals("before:") ? 0 : 2;
    return 3 * ORDER.indexOf(name.group(2)) + within;
  }
}

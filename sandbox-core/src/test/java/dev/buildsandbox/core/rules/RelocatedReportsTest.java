package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Calls;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RelocatedReportsTest {
  @TempDir Path temp;

  private Calls checkout(String name) {
    Calls calls = new Calls(new Project(temp, name));
    calls.rules = step -> List.of(new RelocatedReports(step.layout()));
    return calls;
  }

  private static Calls.Body writing(Calls calls, String text) {
    return () -> {
      calls.project.write("target/report.xml", text.formatted(calls.project.root));
      return "";
    };
  }

  @Test
  void aReportGetsThePathOfTheCheckoutThatItIsRestoredIn() {
    String text = "<file name='%s/src/A.java'/>";
    Calls first = checkout("first");
    assertThat(first.expectStored(writing(first, text)).effects().rules())
        .contains("relocated-reports");
    first.expect(UP_TO_DATE, writing(first, text));

    Calls second = checkout("second");
    second.expect(FROM_CACHE, writing(second, text));
    assertThat(second.project.read("target/report.xml"))
        .isEqualTo(text.formatted(second.project.root));
    second.expect(UP_TO_DATE, writing(second, text));
    second.project.write("target/report.xml", text.formatted(first.project.root));
    second.expectStored(writing(second, text));
  }

  @ParameterizedTest
  @CsvSource({"%s-beside/A.java,second", "binary\0 %s/A.java,second", "%s/A.java,R&D"})
  void aPathThatCannotBeRewrittenCounts(String text, String name) {
    Calls first = checkout("first");
    first.expectStored(writing(first, text));
    Calls second = checkout(name);
    second.expectStored(writing(second, text));
  }
}

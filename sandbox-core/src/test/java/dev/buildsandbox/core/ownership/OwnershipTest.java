package dev.buildsandbox.core.ownership;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OwnershipTest {
  @Test
  void theManualHasTheTableOfStates() throws IOException {
    assertThat(
            Files.readAllLines(Path.of("../docs/formats.md")).stream()
                .filter(line -> line.matches("\\| `\\w+` \\|.*\\| (yes|no) \\|.*"))
                .map(line -> line.split(" ?\\| ?", -1))
                .map(cells -> cells[1] + cells[3] + cells[4]))
        .containsExactlyElementsOf(
            Stream.of(Ownership.Relation.values())
                .map(
                    relation ->
                        "`"
                            + Words.label(relation)
                            + "`"
                            + (relation.isGenerated ? "yes" : "no")
                            + (relation.isOutput ? "yes" : "no"))
                .toList());
  }
}

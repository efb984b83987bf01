package dev.buildsandbox.core.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.LastStart;
import dev.buildsandbox.core.key.GivenProperties;
import dev.buildsandbox.core.ownership.OutputClaims;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.thread.CallKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The released samples of what a checkout keeps beside its last run still open. */
class CheckoutRecordsTest {
  private static final Path SAMPLES = Path.of("src/test/resources/formats/1");

  @Test
  void aReceiptAndItsClaims() {
    Receipt receipt = Receipt.FORMAT.readIfIntact(SAMPLES.resolve("receipt"), Receipt::parse);
    assertThat(receipt.originalMillis()).isEqualTo(612);
    assertThat(
            Receipt.FORMAT
                .readIfIntact(SAMPLES.resolveSibling("2/receipt"), Receipt::parse)
                .answers())
        .hasSize(1);
    assertThat(receipt.lines()).singleElement().matches(Reporter.Line::isWarning);
    Map<String, String> claims =
        OutputClaims.FORMAT.readIfIntact(SAMPLES.resolve("claims"), rows -> rows.pairs("file"));
    assertThat(claims).containsOnlyKeys("/home/ann/shop/gen/a");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1", "2"})
  void theLastStartOfAnotherPluginsProcess(String version, @TempDir Path temp) throws IOException {
    StepContext job = new Project(temp).script("true").job();
    Files.copy(
        SAMPLES.resolveSibling(version).resolve("last-start"),
        Files.createDirectories(job.memory().resolve("fork")).resolve("last-start"));
    StepContext read =
        LastStart.read(
                job.step().id(),
                job.layout(),
                this::withProperties,
                List.of(),
                job.settings(),
                job.console(),
                job.build())
            .orElseThrow();
    assertThat(read.settings().process()).containsKey("MODE");
    assertThat(read.work().properties().states()).containsKey("shop.word");
  }

  /** Reads the rows that a JVM with tests adds. */
  private ForkedWork.Factory withProperties(RowReader rows) throws IOException {
    rows.each("classpath");
    GivenProperties given = new GivenProperties(rows.pairs("property"), rows.each("incidental"));
    rows.optional("reports");
    rows.pairs("part");
    return key ->
        new ForkedWork(key) {
          @Override
          public GivenProperties properties() {
            return given;
          }
        };
  }

  @Test
  void theLastCallInsideMaven(@TempDir Path temp) throws IOException {
    StepContext job = new Project(temp).script("true").job();
    Files.copy(
        SAMPLES.resolve("last-call"), Files.createDirectories(job.memory()).resolve("last-call"));
    CallKey key = CallKey.last(job.step().id(), job.layout(), job.home()).orElseThrow();
    assertThat(key.name()).isEqualTo("javac");
    assertThat(key.paths("classpathEntries"))
        .containsExactly(Path.of("/home/ann/shop/lib/target/lib-1.jar"));
    assertThat(key.earlierResults()).containsKey("shop:lib:check");
  }
}

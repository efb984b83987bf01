package dev.buildsandbox.maven.surefire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Knowable;
import dev.buildsandbox.core.testing.Shell;
import dev.buildsandbox.core.testing.TwinProjects;
import dev.buildsandbox.core.testing.VerdictHistory;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Cached tests end as plain ones do. -Dverdicts.builds and -Dverdicts.seed give a longer or another
 * history.
 */
@Tag("slow")
class VerdictsTest {
  @TempDir static Path scratch;
  private static EngineTool tool;

  @TempDir Path temp;

  @BeforeAll
  static void start() {
    tool = new EngineTool(scratch);
  }

  @AfterAll
  static void stop() {
    tool.close();
  }

  @ParameterizedTest
  @EnumSource(value = Knowable.class, mode = EnumSource.Mode.EXCLUDE, names = "LITTER")
  void testsHitInASecondJobAndRunWhenWhatTheyLearntHasChanged(Knowable thing) throws Exception {
    try (TwinProjects twins = new TwinProjects(temp, tool)) {
      twins.ask("user", List.of(thing));
      TwinProjects.Verdict first = twins.build("first", Map.of());
      assertThat(first.passed()).as(first.log()).isTrue();
      twins.nextJob();
      TwinProjects.Verdict second = twins.build("second job", Map.of());
      assertThat(second.hits()).as(second.log()).isEqualTo(2);

      twins.set(thing, "bad");

      assertThat(twins.build("changed", Map.of()).lines()).isNotEqualTo(first.lines());
      assertThat(Shell.run(twins.cache(), "grep -rl Planted . || true")).isEmpty();
    }
  }

  /** The JVM itself asks for all of these, and a class in the other module's jar would. */
  @Test
  void whatOnlyOtherCodeAsksForCostsNoHit() throws Exception {
    try (TwinProjects twins = new TwinProjects(temp, tool)) {
      twins.ask("user", List.of(Knowable.SIBLING_CLASS));
      twins.set(Knowable.USER, "fine");
      twins.build("first", Map.of());
      twins.nextJob();
      for (Knowable thing :
          List.of(
              Knowable.USER,
              Knowable.PROCESSORS,
              Knowable.SEARCH_PATH,
              Knowable.SERVER,
              Knowable.HOST_NAME,
              Knowable.OPEN_FILES,
              Knowable.NEW_VARIABLE,
              Knowable.TOOL_OPTION)) {
        twins.set(thing, "bad");
      }

      TwinProjects.Verdict second = twins.build("another machine", Map.of());

      assertThat(second.hits()).as(second.log()).isEqualTo(2);
    }
  }

  @Test
  void theOwnerOfAFileCountsForTestsThatAskForIt() throws Exception {
    Assumptions.assumeTrue(
        System.getProperty("user.name").equals("root"), "only root can give a file away");
    try (TwinProjects twins = new TwinProjects(temp, tool)) {
      twins.askOnly("Files.getOwner(Path.of(\"guarded\"))");
      twins.build("first", Map.of());
      twins.nextJob();
      assertThat(twins.build("second job", Map.of()).hits()).isEqualTo(2);

      Shell.run(temp, "chown 1 */app/base/guarded");

      assertThat(twins.build("given away", Map.of()).log())
          .contains("the owner of base/guarded changed");
    }
  }

  @Test
  void aPlaceholderThatHoldsAPasswordIsKeyedAndNotStored() throws Exception {
    try (TwinProjects twins = new TwinProjects(temp, tool)) {
      twins.askOnly("System.getProperty(\"url:\" + System.getenv(\"API_TOKEN\"), \"good\")");
      twins.build("first", Map.of());
      assertThat(twins.build("again", Map.of()).hits()).isEqualTo(2);
      assertThat(Shell.run(twins.cache(), "grep -rl Planted . || true")).isEmpty();

      twins.properties.put("url:Planted-good", "bad");

      assertThat(twins.build("given", Map.of()).passed()).isFalse();
    }
  }

  @Test
  void noVerdictOfARandomHistoryDiffers() throws Exception {
    try (TwinProjects twins = new TwinProjects(temp, tool)) {
      Map<String, Integer> counts =
          new VerdictHistory(twins, Long.getLong("verdicts.seed", 1), Map.of())
              .play(Integer.getInteger("verdicts.builds", 40));
      System.out.println(counts);
      assertThat(counts).containsKeys("hit", "ran", "failed");
    }
  }
}

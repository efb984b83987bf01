package dev.buildsandbox.maven.rules;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.rules.BashStartupFile;
import dev.buildsandbox.core.rules.ToolCaches;
import dev.buildsandbox.core.rules.UsualRules;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.thread.SharedJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Holds the manual's table of guesses to the code. It is here because only this module sees all
 * rules.
 */
class EveryRuleTest {
  @TempDir Path temp;

  private List<KeyRule> rules() throws IOException {
    StepContext job = new Project(temp).job();
    LogicalEnvironment environment = job.environment(null);
    List<KeyRule> rules = new ArrayList<>(UsualRules.withDeclarations());
    rules.addAll(
        UsualRules.withoutDeclarations(
            new ToolCaches(job.layout(), List.of(), environment, temp),
            new BashStartupFile(environment, job.layout()),
            PerRunVariables.of(job.settings()),
            new Program(null, temp, List.of())));
    rules.addAll(
        TestRules.of(
            List.of(), List.of(), Optional.empty(), job.settings(), job.step(), environment));
    rules.addAll(ToolRules.ofCompiler(List.of(), jar -> Optional.empty(), job.step(), environment));
    rules.addAll(ToolRules.ofMojo(job.step(), environment));
    rules.add(new SharedJvm(List.of(), List.of(), List::of));
    return rules;
  }

  @Test
  void isGivenToSomeStep() throws IOException {
    Set<String> written = new HashSet<>();
    for (JavaClass type : new ClassFileImporter().importPackages("dev.buildsandbox")) {
      if (type.isAssignableTo(KeyRule.class)
          && !type.isInterface()
          && !type.getName().contains("Test$")) {
        written.add(type.getName());
      }
    }

    assertThat(rules()).map(rule -> rule.getClass().getName()).hasSameElementsAs(written);
  }

  @Test
  void hasATestOfItsOwn() throws IOException {
    for (KeyRule rule : rules()) {
      String test = "src/test/java/" + rule.getClass().getName().replace('.', '/') + "Test.java";
      assertThat(List.of(Path.of(test), Path.of("../sandbox-core", test))).anyMatch(Files::exists);
    }
  }

  @Test
  void hasARowInTheManualThatSaysWhenItIsWrong() throws IOException {
    Map<String, String> inManual = new TreeMap<>();
    for (String line : Files.readAllLines(Path.of("../docs/stale.md"))) {
      String[] cells = line.split(" ?\\| ?", -1);
      if (line.matches("\\| `[a-z-]+` \\|.*")) {
        inManual.put(cells[1].replace("`", ""), cells[3]);
      }
    }
    Map<String, String> inCode = new TreeMap<>();
    rules().forEach(rule -> inCode.put(rule.name(), rule.unsoundIf()));

    assertThat(inManual).isEqualTo(inCode);
  }
}

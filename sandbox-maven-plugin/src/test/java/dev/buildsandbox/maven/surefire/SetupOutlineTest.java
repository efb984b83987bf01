package dev.buildsandbox.maven.surefire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SetupOutlineTest {
  private static final Reason COMMAND = Reason.of(Reason.Kind.COMMAND_CHANGED);
  private static final Reason CLASSPATH =
      new Reason(Reason.Kind.SETTINGS_CHANGED, TestWork.CLASSPATH).worded("the class path changed");
  private static final Reason PARAMETERS =
      new Reason(Reason.Kind.SETTINGS_CHANGED, TestWork.PARAMETERS)
          .worded("the parameters changed");

  @TempDir Path temp;

  @Test
  void aNewLibraryIsNamedOnce() {
    assertThat(
            explain(
                outline("-Xmx1g", "/repository/lib-2.jar", "groups", "fast"), COMMAND, CLASSPATH))
        .containsExactly("the class path changed in lib-1.jar, lib-2.jar");
  }

  @Test
  void anOptionAndAParameterAreNamed() {
    assertThat(
            explain(
                outline("-Xmx2g", "/repository/lib-1.jar", "groups", "slow"), COMMAND, PARAMETERS))
        .containsExactly("the command changed in -Xmx", "the parameters changed in groups");
  }

  @Test
  void aRandomOrderIsToldItsWayOut() {
    SortedMap<String, String> now = outline("-Xmx1g", "/repository/lib-1.jar", "groups", "fast");
    new SetupOutline(now)
        .addParameter("runOrderRandomSeed", "7", new Project(temp).step().layout());

    assertThat(explain(now, PARAMETERS))
        .singleElement()
        .asString()
        .contains("fixed runOrderRandomSeed");
  }

  @Test
  void noValueIsStored() {
    assertThat(
            outline("-Ddb.password=Planted", "/repository/lib-1.jar", "argLine", "Planted")
                .toString())
        .contains("-Ddb.password")
        .doesNotContain("Planted");
  }

  private List<String> explain(SortedMap<String, String> now, Reason... reasons) {
    return new SetupOutline(now)
            .explain(List.of(reasons), outline("-Xmx1g", "/repository/lib-1.jar", "groups", "fast"))
            .stream()
            .map(Reason::describe)
            .toList();
  }

  private SortedMap<String, String> outline(
      String option, String entry, String parameter, String value) {
    Layout layout = new Project(temp).step().layout();
    SortedMap<String, String> parts = new TreeMap<>();
    SetupOutline outline = new SetupOutline(parts);
    outline.addOption(option, layout);
    outline.addEntry(entry, layout);
    outline.addParameter(parameter, value, layout);
    return parts;
  }
}

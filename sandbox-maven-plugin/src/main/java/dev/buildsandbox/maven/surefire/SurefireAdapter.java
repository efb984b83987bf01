package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.fork.Team;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.surefire.dialect.Dialect;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Adapts the JVM in which Surefire or Failsafe runs tests. */
public final class SurefireAdapter implements Adapter {

  private static final String FOR_REUSED_JVMS = " for several JVMs that are reused";

  private static final String NEWER_PLUGIN =
      """
  <plugin>
    <artifactId>%s</artifactId>
    <version>3.5.4</version>
  </plugin>"""
          .indent(4)
          .stripTrailing();

  @Override
  public boolean isSkipped(Starter starter) {
    return MojoParameters.get(starter, "isSkip").equals("true")
        || MojoParameters.get(starter, "isSkipTests").equals("true");
  }

  @Override
  public Optional<String> obstacleIn(Starter starter) {
    if (isSkipped(starter)) {
      return Optional.empty();
    }
    if (Dialect.of(starter.version()).isEmpty()) {
      return Optional.of(tooOld(starter, ""));
    }
    if (List.of("never", "none").contains(MojoParameters.get(starter, "getForkMode"))) {
      return Optional.of("with forkMode never, the tests run inside Maven. Remove that parameter");
    }
    if (MojoParameters.get(starter, "getForkCount").strip().equals("0")) {
      return Optional.of("with forkCount 0, the tests run inside Maven. Set it to 1");
    }
    if (!dialectOf(starter).answersBye()
        && MojoParameters.get(starter, "getEffectiveForkCount").matches("[2-9]|\\d{2,}")
        && MojoParameters.get(starter, "isReuseForks").equals("true")) {
      return Optional.of(tooOld(starter, FOR_REUSED_JVMS));
    }
    if (MojoParameters.get(starter, "getForkNode").contains("SurefireForkNodeFactory")) {
      return Optional.of(TestJvm.OVER_A_SOCKET);
    }
    String temp = MojoParameters.get(starter, "getTempDir");
    return temp.equals(MojoParameters.UNKNOWN) || new File(temp).getName().startsWith("surefire")
        ? Optional.empty()
        : Optional.of(BooterFiles.OTHER_TEMP_DIR);
  }

  @Override
  public Optional<Team.Plan> planTeam(StartedProcess first, Starter starter) throws IOException {
    String forks = MojoParameters.get(starter, "getEffectiveForkCount");
    return forks.matches("\\d+")
            && !forks.equals("1")
            && dialectOf(starter).answersBye()
            && TestJvm.takesTestsFromInput(first, starter.layout())
        ? Optional.of(new ReusedForks(dialectOf(starter), starter, Integer.parseInt(forks)))
        : Optional.empty();
  }

  @Override
  public Adapted adapt(StartedProcess process, Starter starter) throws IOException {
    TestJvm jvm = TestJvm.behind(process, dialectOf(starter), starter.layout());
    if (jvm.booter().takesTestsFromInput()) {
      throw new SandboxException(tooOld(starter, FOR_REUSED_JVMS));
    }
    return new Adapted(
        SurefireFork.of(List.of(jvm), dialectOf(starter), starter, Map.of()),
        jvm.booter().onlyTestClass());
  }

  @Override
  public ForkedWork.Factory parseWork(RowReader rows) throws IOException {
    return TestWork.parse(rows);
  }

  private static Dialect dialectOf(Starter starter) {
    return Dialect.of(starter.version()).orElseThrow();
  }

  private static String tooOld(Starter starter, String forWhat) {
    return "version %s of its plugin is too old%s. Put this into the <plugins> of the POM:\n%s"
        .formatted(starter.version(), forWhat, NEWER_PLUGIN.formatted(starter.plugin()));
  }
}

package dev.buildsandbox.maven.mojo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.command.CommandWork;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.ValueSources;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.maven.api.plugin.testing.InjectMojo;
import org.apache.maven.api.plugin.testing.MojoTest;
import org.apache.maven.execution.DefaultMavenExecutionRequest;
import org.apache.maven.execution.DefaultMavenExecutionResult;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.descriptor.MojoDescriptor;
import org.apache.maven.project.MavenProject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Maven's own binding gives the Mojo what the POM says. */
@MojoTest
class ExecMojoTest {
  private static final String POM =
      """
      <project><build><plugins><plugin><artifactId>sandbox-maven-plugin</artifactId><configuration>
        <executable>gen</executable>
        <commandlineArgs>
          a   'b c'
          ""
        </commandlineArgs>
        <successCodes><successCode>2</successCode></successCodes>
        <environmentVariables><EMPTY/></environmentVariables>
        <inputs><input>src\\main</input></inputs>
        <outputs><output>target/gen/</output></outputs>
        <isolation> Namespace ,landlock</isolation>
        <environment><set>A=1</set><deny>A</deny><base>strict</base><set>B=2=3</set></environment>
      </configuration></plugin></plugins></build></project>""";
  @TempDir Path temp;

  @Test
  @InjectMojo(goal = "exec", pom = POM)
  void parametersBecomeAnAction(ExecMojo mojo) throws IOException {
    MavenExecutionRequest request =
        new DefaultMavenExecutionRequest()
            .setLocalRepositoryPath(temp.resolve("repository").toFile());
    mojo.project = new MavenProject();
    mojo.project.setFile(temp.resolve("pom.xml").toFile());
    mojo.project.getBuild().setDirectory("target");
    @SuppressWarnings("deprecation")
    MavenSession session =
        new MavenSession(null, request, new DefaultMavenExecutionResult(), mojo.project);
    mojo.session = session;
    MojoDescriptor descriptor = new MojoDescriptor();
    mojo.execution = new MojoExecution(descriptor, "step");

    StepContext context = mojo.toContext(mojo.module());
    Step action = context.step();

    assertThat(action.invocation().arguments()).containsExactly("a", "b c", "");
    assertThat(((CommandWork) context.work()).options().successCodes()).containsExactly(2);
    assertThat(action.declarations().inputs().get(0).base())
        .isEqualTo(temp.toRealPath().resolve("src/main"));
    assertThat(action.declarations().outputs()).containsExactly(new Output("target/gen", true));
    assertThat(action.confinement().levels()).containsExactly(Level.NAMESPACE, Level.LANDLOCK);
    LogicalEnvironment environment =
        action
            .environment()
            .resolve(
                new EnvironmentSpec.Context(Base.SAFE, true, "gen", temp, temp, null),
                new ValueSources(List.of(), Map.of(), Map.of()));
    assertThat(environment.variables()).containsKeys("EMPTY", "TZ").doesNotContainKey("A");
    assertThat(environment.textOf("B")).isEqualTo("2=3");
  }
}

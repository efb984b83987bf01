package dev.buildsandbox.core.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.engine.BuildContext;
import dev.buildsandbox.core.engine.EndedStep;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.ProcessEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.Passwords;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.thread.Call;
import dev.buildsandbox.core.thread.CallKey;
import dev.buildsandbox.core.thread.CallRun;
import dev.buildsandbox.core.thread.PropertySource;
import dev.buildsandbox.core.thread.StepProperties;
import dev.buildsandbox.core.thread.ThreadWatch;
import dev.buildsandbox.core.thread.ThreadWork;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** Makes calls in this JVM as the step of a project, on a real observed thread. */
public final class Calls {
  public interface Body {
    String run() throws Exception;
  }

  public final Project project;
  public Function<Step, List<KeyRule>> rules = step -> List.of();
  public final Properties given = new Properties();
  public final SortedMap<String, String> earlierResults = new TreeMap<>();
  public final List<String> ranBefore = new ArrayList<>();
  public List<Path> emptied = List.of();
  public String result;
  public Manifest manifest;

  public Calls(Project project) {
    this.project = project.traced();
    project.process.putAll(ProcessEnvironment.read());
    try {
      Optional<String> problem = ThreadWatch.bind(project.job().build().machine().usableHelpers());
      Needs.that(problem.isEmpty(), "an observed thread");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Calls(Path temp) {
    this(new Project(temp));
  }

  public Manifest expect(Outcome outcome, Body body) {
    try {
      run(body);
    } catch (Exception e) {
      throw new AssertionError(e);
    }
    assertThat(manifest.outcome())
        .as(manifest.summary() + " " + manifest.error() + project.console.infos)
        .isEqualTo(outcome);
    return manifest;
  }

  /** Runs the call, and checks that its result is stored. */
  public Manifest expectStored(Body body) {
    assertThat(expect(Outcome.EXECUTED, body).notCachedBecause()).isEmpty();
    return manifest;
  }

  /** A call that returns "failed" has failed. */
  public void run(Body body) throws Exception {
    project.console = new RecordingConsole();
    StepContext plain = project.job();
    ThreadWork work =
        new ThreadWork(
            new CallKey(
                "call", project.root, new TreeMap<>(), List.of(), new TreeMap<>(), earlierResults),
            new StepProperties(
                List.of(
                    new PropertySource("", System.getProperties(), name -> true),
                    new PropertySource("given:", given, "start"::equals)),
                plain.layout())) {
          @Override
          public List<KeyRule> rules(
              List<KeyRule> usual, Step step, LogicalEnvironment environment, Settings settings) {
            return Stream.concat(
                    super.rules(usual, step, environment, settings).stream(),
                    rules.apply(step).stream())
                .toList();
          }

          @Override
          protected Collection<String> stepsBefore() {
            return ranBefore;
          }

          @Override
          protected List<Path> emptiedDirectories() {
            return emptied;
          }
        };
    StepContext context =
        new StepContext(
            work.toStep(plain.step().id(), plain.layout(), new Passwords()),
            work,
            Fork.policy(List.of()),
            ThreadWork.settingsFor(plain.settings()),
            project.console,
            plain.build(),
            id -> true);
    manifest = null;
    try {
      result =
          CallRun.run(
              context,
              callOf(body),
              new CallRun.Listener() {
                @Override
                public void ended(EndedStep step) {
                  step.whenFinished(finished -> manifest = finished);
                }
              });
    } finally {
      finish(context.build());
    }
  }

  /** An interrupted thread could not wait for the trimming of the cache. */
  private static void finish(BuildContext build) {
    boolean wasInterrupted = Thread.interrupted();
    build.finish();
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static Call<String> callOf(Body body) {
    return new Call<>() {
      @Override
      public String perform() throws Exception {
        return body.run();
      }

      @Override
      public Optional<String> failureIn(String result) {
        return Optional.of(result).filter("failed"::equals);
      }

      @Override
      public List<List<String>> describe(String result) {
        return List.of(List.of("result", result));
      }

      @Override
      public String repeat(List<List<String>> rows) {
        return rows.get(0).get(1);
      }
    };
  }
}

package dev.buildsandbox.maven.fork;

import static dev.buildsandbox.maven.adapter.ToolAdapter.NONE;

import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.adapter.ProtocAdapter;
import dev.buildsandbox.maven.adapter.ToolAdapter;
import dev.buildsandbox.maven.project.ConfiguredStep;
import dev.buildsandbox.maven.project.OtherExecution;
import dev.buildsandbox.maven.surefire.SurefireAdapter;
import dev.buildsandbox.maven.tools.JdkToolAdapter;
import dev.buildsandbox.maven.tools.SpotBugsAdapter;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apache.maven.model.Plugin;

/**
 * All that is known of the plugins whose processes become steps, one row for each.
 *
 * @param goals a regular expression for those that start such processes
 * @param setting the one that switches it on
 * @param caller the start of the name of a method that each such process is started through; empty
 *     for any
 * @param printsResults whether the plugin may do more with a process's output than log it
 */
public record KnownPlugin(
    String key,
    String goals,
    Setting setting,
    String caller,
    boolean printsResults,
    Adapter adapter) {
  static final String COMPILER = "org.apache.maven.plugins:maven-compiler-plugin";

  private static final String FORK_STARTER =
      "org.apache.maven.plugin.surefire.booterclient.ForkStarter";

  /** Ant writes a task's input and closes the stream, on a thread that may be slow to start. */
  private static final long ANT_MILLIS = 5000;

  private static final long UNKNOWN_MILLIS = 250;

  private static final List<KnownPlugin> ALL =
      List.of(
          new KnownPlugin(
              "com.github.eirslett:frontend-maven-plugin",
              "(?!install-).*",
              Setting.ADOPT_FORKS,
              "com.github.eirslett.maven.plugins.frontend.lib.ProcessExecutor",
              false,
              new ToolAdapter(0, "--(https-proxy|proxy|noproxy)=.*")),
          new KnownPlugin(
              "org.xolstice.maven.plugins:protobuf-maven-plugin",
              ".*compile.*",
              Setting.ADOPT_FORKS,
              "org.xolstice.maven.plugin.protobuf.Protoc",
              false,
              new ProtocAdapter()),
          new KnownPlugin(
              "io.github.ascopes:protobuf-maven-plugin",
              "generate.*",
              Setting.ADOPT_FORKS,
              "io.github.ascopes.protobufmavenplugin.",
              false,
              new ProtocAdapter()),
          new KnownPlugin(
              "org.apache.maven.plugins:maven-antrun-plugin",
              "run",
              Setting.ADOPT_FORKS,
              "org.apache.tools.ant.taskdefs.ExecTask.runExecute",
              true,
              new ToolAdapter(ANT_MILLIS, NONE)),
          new KnownPlugin(
              "org.apache.maven.plugins:maven-javadoc-plugin",
              "(test-)?(jar|javadoc(-no-fork)?)",
              Setting.ADOPT_FORKS,
              "org.apache.maven.plugins.javadoc.AbstractJavadocMojo.",
              false,
              new JdkToolAdapter()),
          new KnownPlugin(
              COMPILER,
              "(compile|testCompile)",
              Setting.ADOPT_FORKS,
              "org.codehaus.plexus.compiler.javac.JavacCompiler.",
              false,
              new JdkToolAdapter()),
          new KnownPlugin(
              "com.github.spotbugs:spotbugs-maven-plugin",
              "spotbugs",
              Setting.ADOPT_FORKS,
              "org.apache.tools.ant.taskdefs.Java.fork",
              false,
              new SpotBugsAdapter()),
          new KnownPlugin(
              "org.apache.maven.plugins:maven-surefire-plugin",
              "test",
              Setting.ADOPT_TESTS,
              FORK_STARTER,
              false,
              new SurefireAdapter()),
          new KnownPlugin(
              "org.apache.maven.plugins:maven-failsafe-plugin",
              "integration-test",
              Setting.ADOPT_TESTS,
              FORK_STARTER,
              false,
              new SurefireAdapter()));

  /** A process that is started through this method is to outlive the build. */
  private static final String DETACHING = "org.apache.tools.ant.taskdefs.Execute.spawn";

  /** The plugin's row, or a plain one if the user has named it. */
  static Optional<KnownPlugin> of(Plugin plugin, String goal, Settings settings) {
    for (KnownPlugin known : ALL) {
      if (known.key.equals(plugin.getKey())) {
        return goal.matches(known.goals) ? Optional.of(known) : Optional.empty();
      }
    }
    return isIncluded(plugin, settings)
            && !List.of(ConfiguredStep.KEY, ConfiguredStep.EXEC_PLUGIN).contains(plugin.getKey())
        ? Optional.of(
            new KnownPlugin(
                plugin.getKey(),
                ".*",
                Setting.ADOPT_FORKS,
                "",
                true,
                new ToolAdapter(UNKNOWN_MILLIS, NONE)))
        : Optional.empty();
  }

  static boolean isIncluded(Plugin plugin, Settings settings) {
    return !Collections.disjoint(
        OtherExecution.namesOf(plugin), settings.words(Setting.ADOPT_INCLUDE));
  }

  /** Whether the process that this thread is starting is one of those that the row is about. */
  boolean isStarting(ClassLoader plugin) {
    List<String> methods =
        StackWalker.getInstance()
            .walk(
                frames ->
                    frames
                        .map(frame -> frame.getClassName() + "." + frame.getMethodName())
                        .toList());
    return caller.isEmpty()
        ? plugin.equals(Thread.currentThread().getContextClassLoader())
        : methods.stream().anyMatch(method -> method.startsWith(caller))
            && !methods.contains(DETACHING);
  }
}

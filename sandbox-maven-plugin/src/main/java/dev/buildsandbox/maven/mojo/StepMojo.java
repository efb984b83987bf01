package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.command.CommandWork;
import dev.buildsandbox.core.command.ProcessOptions;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.inspect.Inspection;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Option;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.maven.config.Classpaths;
import dev.buildsandbox.maven.config.CommandConfig;
import dev.buildsandbox.maven.config.ConfinementConfig;
import dev.buildsandbox.maven.config.DeclarationsConfig;
import dev.buildsandbox.maven.config.EnvironmentConfig;
import dev.buildsandbox.maven.config.Expressions;
import dev.buildsandbox.maven.config.RawConfiguration;
import dev.buildsandbox.maven.config.Typed;
import dev.buildsandbox.maven.console.MavenConsole;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.BuildToolchain;
import dev.buildsandbox.maven.project.ConfiguredStep;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.apache.maven.plugins.annotations.Parameter;
import org.codehaus.plexus.configuration.PlexusConfiguration;
import org.jspecify.annotations.Nullable;

/** The parameters that the goals exec and java share, and the step that they add up to. */
public abstract class StepMojo extends SandboxMojo {
  /**
   * Files, directories and Ant globs that the command reads, relative to the module. With these or
   * outputs, it runs in a sandbox.
   */
  @Parameter private @Nullable List<@Nullable String> inputs;

  /**
   * Globs that are taken out of the inputs. The command may look for these files without a warning.
   */
  @Parameter private @Nullable List<@Nullable String> excludes;

  /** Files and directories that the command makes. One that ends in a slash exists at the start. */
  @Parameter private @Nullable List<@Nullable String> outputs;

  /**
   * Outputs that belong to this step alone, such as node_modules. They hold exactly what the
   * command produced.
   */
  @Parameter private @Nullable List<@Nullable String> exclusiveOutputs;

  /**
   * Further programs on the PATH, and paths outside the workspace. They are keyed by content, and
   * visible.
   */
  @Parameter private @Nullable List<@Nullable String> tools;

  /**
   * For a cached step without inputs and outputs: further files and directories in which a tool
   * keeps a cache of its own. They are neither inputs nor outputs.
   */
  @Parameter private @Nullable List<@Nullable String> toolCaches;

  /**
   * Whether results are reused. By default they are if there is both an input and an output.
   * Without either, true caches the step by what the command is seen to use.
   */
  @Parameter private @Nullable String cache;

  /**
   * Whether the variables and files that the command uses are observed. By default sandbox.observe
   * decides.
   */
  @Parameter @Nullable String observe;

  /**
   * A base (safe, strict or inherit), and the rules allow, deny, keepOnly, set, passThrough and
   * secret, which apply in order.
   */
  @Parameter @Nullable PlexusConfiguration environment;

  /**
   * The levels that this step accepts, comma-separated: namespace, landlock, seatbelt, directory,
   * none.
   */
  @Parameter private @Nullable String isolation;

  /** The ways of staging inputs that this step accepts, comma-separated: copy, symlink. */
  @Parameter private @Nullable String staging;

  /** Whether the command may use the network. By default it may not. */
  @Parameter private @Nullable String network;

  /**
   * Paths outside the workspace that the command may write, such as a download cache. They are not
   * keyed.
   */
  @Parameter private @Nullable List<@Nullable String> writable;

  /** Paths that the command may not read, besides the usual credential stores. */
  @Parameter private @Nullable List<@Nullable String> masked;

  /** Further devices below /dev that the command may use. */
  @Parameter private @Nullable List<@Nullable String> devices;

  /** The user id in a namespace. By default 1000, and 0 in an image. */
  @Parameter private @Nullable String uid;

  /** The group id in a namespace. By default 1000, and 0 in an image. */
  @Parameter private @Nullable String gid;

  /** Whether the command sees its files at the workspace's own path. That path is then keyed. */
  @Parameter private @Nullable String keepPaths;

  /** A root file system to run in: its source, its sha256, and setup commands. */
  @Parameter private @Nullable PlexusConfiguration image;

  /** The arguments as one line, in place of the list. Quotes group, and %classpath is replaced. */
  @Parameter(property = "exec.args")
  private @Nullable String commandlineArgs;

  /** Where the command starts, by default the module's directory. It is created if missing. */
  @Parameter(property = "exec.workingdir")
  private @Nullable String workingDirectory;

  /** Variables to set, before the rules of the environment apply. */
  @Parameter private @Nullable Map<String, @Nullable String> environmentVariables;

  /**
   * A script that is sourced on every build, outside the sandbox. The command gets the variables
   * that it sets.
   */
  @Parameter private @Nullable String environmentScript;

  /** The exit codes that mean success, in place of 0. */
  @Parameter private @Nullable List<@Nullable String> successCodes;

  /**
   * Milliseconds after which the command and all that it started are stopped. By default there is
   * no limit.
   */
  @Parameter(property = "exec.timeout")
  private @Nullable String timeout;

  /**
   * Milliseconds that a command gets between TERM and KILL when it is stopped. By default 2000, and
   * in a step without declarations up to five minutes while a process handles the signal.
   */
  @Parameter private @Nullable String stopTimeout;

  /** A file that takes both output streams. In a declared step it is an output. */
  @Parameter(property = "exec.outputFile")
  private @Nullable String outputFile;

  /** Whether the command's output goes to Maven's log. */
  @Parameter(property = "exec.useMavenLogger", defaultValue = "false")
  private boolean useMavenLogger;

  /** With useMavenLogger, whether the output is logged at the debug level. */
  @Parameter(property = "exec.quietLogs", defaultValue = "false")
  private boolean quietLogs;

  /** Whether the command gets Maven's own standard streams. Only without inputs and outputs. */
  @Parameter(property = "exec.inheritIo", defaultValue = "false")
  private boolean inheritIo;

  /** Whether the build goes on while the command runs. Only without inputs and outputs. */
  @Parameter(property = "exec.async", defaultValue = "false")
  private boolean async;

  /** Whether an async command is stopped when Maven ends. */
  @Parameter(property = "exec.asyncDestroyOnShutdown", defaultValue = "true")
  private boolean asyncDestroyOnShutdown;

  /** The type of the toolchain in which the executable is looked for. */
  @Parameter(property = "exec.toolchain", defaultValue = "jdk")
  private String toolchain;

  /** The variable that gets the home of a JDK toolchain. */
  @Parameter(property = "exec.toolchainJavaHomeEnvName", defaultValue = "TOOLCHAIN_JAVA_HOME")
  private String toolchainJavaHomeEnvName;

  /** Whether the executable is a Java launcher, though it is not named java. */
  @Parameter(property = "exec.forceJava", defaultValue = "false")
  private boolean forceJava;

  /** Has no effect: a classpath that is too long always goes into an argument file. */
  @Parameter(property = "exec.longClasspath", defaultValue = "false")
  boolean longClasspath;

  /** Has no effect: a module path that is too long always goes into an argument file. */
  @Parameter(property = "exec.longModulepath", defaultValue = "true")
  boolean longModulepath;

  /** The scope of the classpath: compile, runtime, test, provided or system. */
  @Parameter(property = "exec.classpathScope", defaultValue = "runtime")
  private String classpathScope;

  /** Whether the module's own classes are on the classpath. */
  @Parameter(property = "addOutputToClasspath", defaultValue = "true")
  private boolean addOutputToClasspath;

  /** Whether the module's resource directories are on the classpath. */
  @Parameter(property = "addResourcesToClasspath", defaultValue = "false")
  private boolean addResourcesToClasspath;

  /** Whether the dependencies that the POM gives this plugin are on the classpath. */
  @Parameter(property = "exec.includePluginsDependencies", defaultValue = "false")
  private boolean includePluginDependencies;

  /**
   * The groupId and artifactId of the plugin dependency that is the executable, or that holds the
   * main class.
   */
  @Parameter @Nullable ExecutableDependency executableDependency;

  /** Set by the build extension on an execution that it took over from exec-maven-plugin. */
  @Parameter boolean adopted;

  /** Whether to skip the step. Its source roots are added all the same. */
  @Parameter(property = "exec.skip")
  private @Nullable String skip;

  /** A directory to add to the module's sources. */
  @Parameter(property = "sourceRoot")
  private @Nullable String sourceRoot;

  /** A directory to add to the module's test sources. */
  @Parameter(property = "testSourceRoot")
  private @Nullable String testSourceRoot;

  private @Nullable RawConfiguration raw;

  abstract String executable(BuildToolchain chosen);

  /** The line is the split {@code commandlineArgs}, if it is set. */
  abstract List<String> arguments(
      BuildModule module, Classpaths classpaths, @Nullable List<String> line);

  @Override
  void run() throws IOException {
    new StepGoal(this).run();
  }

  StepContext toContext(BuildModule module) throws IOException {
    raw().check(console());
    Expressions expressions = new Expressions(session, execution);
    BuildToolchain chosen = new BuildToolchain(session, own("toolchain", toolchain, "jdk"));
    Classpaths classpaths =
        new Classpaths(
            module, raw().origin(), classpathContent(), inspection(), new LinkedHashSet<>());
    CommandConfig process = command();
    List<String> words = arguments(module, classpaths, process.line(classpaths));
    if (declarations().isDeclared()) {
      words = new ArrayList<>(words);
      for (int i = 0; i < words.size(); i++) {
        words.set(i, module.layout().withoutLinks(words.get(i)));
      }
    }
    Invocation invocation =
        process.toInvocation(
            executable(chosen), words, List.copyOf(classpaths.joined()), module.layout());
    CommandWork work = process.toWork();
    EnvironmentConfig rules = new EnvironmentConfig();
    rules.addVariables(environmentVariables);
    rules.addScript(environmentScript, invocation.workingDirectory(), module);
    rules.addRules(
        chosen.rules(
            own("toolchainJavaHomeEnvName", toolchainJavaHomeEnvName, "TOOLCHAIN_JAVA_HOME")));
    rules.addElement(environment, expressions);
    Step step =
        new Step(
            BuildModule.idOf(project, execution.getExecutionId()),
            module.layout(),
            invocation,
            declarations().toDeclarations(module, invocation),
            rules.toSpec(),
            confinement().toConfinement(module, expressions));
    return new StepContext(
        step,
        work,
        declarations().toPolicy(module, step, process.attendance(), adopted),
        module.settings().with(Setting.OBSERVE, "observe", observe),
        console(destination()),
        module.build(),
        id -> ConfiguredStep.isConfigured(project, id));
  }

  private DeclarationsConfig declarations() {
    return new DeclarationsConfig(
        inputs, excludes, outputs, exclusiveOutputs, tools, toolCaches, cache);
  }

  ConfinementConfig confinement() {
    Map<Option, String> options = new HashMap<>();
    Option.NETWORK.parseInto(options, network);
    Option.UID.parseInto(options, uid);
    Option.GID.parseInto(options, gid);
    Option.KEEP_PATHS.parseInto(options, keepPaths);
    return new ConfinementConfig(isolation, staging, writable, masked, devices, options, image);
  }

  private CommandConfig command() {
    ProcessOptions.Attendance attendance =
        own("async", async, false)
            ? (asyncDestroyOnShutdown
                ? ProcessOptions.Attendance.ASYNC
                : ProcessOptions.Attendance.DETACHED)
            : own("inheritIo", inheritIo, false)
                ? ProcessOptions.Attendance.INHERIT_IO
                : ProcessOptions.Attendance.CAPTURED;
    return new CommandConfig(
        own("commandlineArgs", commandlineArgs),
        own("workingDirectory", workingDirectory),
        successCodes,
        own("timeout", timeout),
        stopTimeout,
        own("outputFile", outputFile),
        attendance,
        own("forceJava", forceJava, false));
  }

  private Classpaths.Content classpathContent() {
    return new Classpaths.Content(
        own("classpathScope", classpathScope, "runtime"),
        own("addResourcesToClasspath", addResourcesToClasspath, false),
        own("addOutputToClasspath", addOutputToClasspath, true),
        own("includePluginDependencies", includePluginDependencies, false));
  }

  MavenConsole.Destination destination() {
    return !own("useMavenLogger", useMavenLogger, false)
        ? MavenConsole.Destination.STREAMS
        : own("quietLogs", quietLogs, false)
            ? MavenConsole.Destination.DEBUG_LOG
            : MavenConsole.Destination.LOG;
  }

  boolean isSkipped(BuildModule module) {
    Boolean own = Typed.flag("skip", skip);
    return (own != null && (own || raw().sets("skip")))
        ? own
        : module.settings().flag(Setting.SKIP);
  }

  void addSourceRoots(Layout layout) {
    String main = own("sourceRoot", sourceRoot);
    String test = own("testSourceRoot", testSourceRoot);
    if (main != null) {
      project.addCompileSourceRoot(layout.resolve(main).toString());
    }
    if (test != null) {
      project.addTestCompileSourceRoot(layout.resolve(test).toString());
    }
  }

  @Override
  String prefix() {
    return (inspection() != null && session.getProjects().size() > 1
            ? project.getArtifactId() + ":"
            : "")
        + execution.getExecutionId()
        + ": ";
  }

  /** Null unless another goal is looking at this step. */
  @Nullable Inspection inspection() {
    return project.getContextValue(OwnMojo.INSPECTION) instanceof String name
        ? Inspection.valueOf(name)
        : null;
  }

  RawConfiguration raw() {
    if (raw == null) {
      raw = new RawConfiguration(project, execution);
    }
    return raw;
  }

  /** A user property that is meant for another execution must not change a declared step. */
  @Nullable String own(String parameter, @Nullable String value) {
    return takesUserProperties() || raw().sets(parameter) ? value : null;
  }

  <T> T own(String parameter, T value, T standard) {
    return takesUserProperties() || raw().sets(parameter) ? value : standard;
  }

  boolean takesUserProperties() {
    return !declarations().isDeclared() || (isInvokedDirectly() && inspection() == null);
  }
}

package dev.buildsandbox.core.testing;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.command.CommandWork;
import dev.buildsandbox.core.command.ProcessOptions;
import dev.buildsandbox.core.declared.DeclaredOutputs;
import dev.buildsandbox.core.engine.BuildContext;
import dev.buildsandbox.core.engine.EndedStep;
import dev.buildsandbox.core.engine.Engine;
import dev.buildsandbox.core.engine.Plan;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.env.Network;
import dev.buildsandbox.core.env.Rule;
import dev.buildsandbox.core.env.SettingSources;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.observed.ObservedOutputs;
import dev.buildsandbox.core.ownership.OutputClaims;
import dev.buildsandbox.core.plain.PlainOutputs;
import dev.buildsandbox.core.remote.RemoteAccess;
import dev.buildsandbox.core.rules.ToolCaches;
import dev.buildsandbox.core.run.OutputPolicy;
import dev.buildsandbox.core.run.Work;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Declarations;
import dev.buildsandbox.core.step.ImageSpec;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Option;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Staging;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.step.StepId;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Assumptions;

/** A checkout with one step, built by the real engine. Fields are the step's configuration. */
public final class Project {
  public final Path base;
  public final Path root;
  public final Path userHome;
  public final Map<String, String> settings = new HashMap<>();
  public final Map<String, Value> process = new HashMap<>();
  public String id = "step";
  public String module = "";
  public String executable = "/bin/sh";
  public List<String> arguments = List.of();
  public String workingDirectory = ".";
  public List<String> inputs = List.of();
  public List<String> excludes = List.of();
  public List<String> outputs = List.of();
  public List<String> exclusiveOutputs = List.of();
  public Predicate<String> isConfigured = execution -> true;
  public List<String> tools = List.of();
  public List<String> toolCaches = List.of();
  public List<String> classpath = List.of();
  public List<Integer> successCodes = List.of(0);
  public long timeout;
  public Integer stopTimeout;
  public String outputFile;
  public Boolean cache;
  public Base environmentBase;
  public List<String> rules = List.of();
  public ProcessOptions.Attendance mode = ProcessOptions.Attendance.CAPTURED;
  public Set<Level> levels = Set.of();
  public Set<Staging> stagings = Set.of();
  public boolean network;
  public boolean keepPaths;
  public List<Path> writable = List.of();
  public List<Path> masked = List.of();
  public List<Path> devices = List.of();
  public Integer uid;
  public final Map<Option, String> options = new HashMap<>();
  public ImageSpec image;
  public RecordingConsole console = new RecordingConsole();
  public Network connectivity = new Network() {};
  public RemoteAccess remoteAccess;
  public boolean wasVouchedFor;

  /** Takes the place of the command. */
  public Work otherWork;

  private boolean counts;
  private int runs;

  public Project(Path base) {
    this(base, "checkout");
  }

  public Project(Path base, String name) {
    this(base, name, Needs::linux);
  }

  /** For a test that needs none of GNU's tools, and so runs on macOS too. */
  public static Project onAnyUnix(Path base) {
    return new Project(
        base, "checkout", () -> Assumptions.assumeTrue(Platform.HERE.isUnix(), "needs /bin/sh"));
  }

  private Project(Path base, String name, Runnable precondition) {
    precondition.run();
    this.base = Directories.real(base);
    this.root = this.base.resolve(name);
    this.userHome = this.base.resolve("user");
    root.toFile().mkdirs();
    userHome.toFile().mkdirs();
    settings.put("sandbox.home", this.base.resolve("home").toString());
    set("PATH", "/usr/local/bin:/usr/bin:/bin")
        .set("HOME", userHome.toString())
        .set("LANG", "C.UTF-8");
  }

  /** A cacheable shell step from {@code src} to {@code target/out/}, which counts its runs. */
  public Project script(String script) {
    if (inputs.isEmpty() && outputs.isEmpty()) {
      write(RelativePaths.join(module, "src/in.txt"), "one\n");
      inputs = List.of("src");
      outputs = List.of("target/out/");
    }
    counts = true;
    writable = List.of(base.resolve("runs"));
    base.resolve("runs").toFile().mkdirs();
    arguments = List.of("-ec", "echo >>'" + base.resolve("runs/count") + "'; " + script);
    return this;
  }

  /** Each rule is its name, a space and its text. */
  public Project rules(String... texts) {
    rules = List.of(texts);
    return this;
  }

  public Project set(String name, String value) {
    process.put(name, Value.of(value));
    return this;
  }

  public boolean offers(Level level) {
    try {
      return job().build().machine().offers(level);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Project at(Level level) {
    Needs.that(offers(level), "the " + Words.label(level) + " level");
    settings.put("sandbox.isolation", Words.label(level));
    return this;
  }

  public Project observed() {
    try {
      Needs.that(job().build().machine().problemWithObserver().isEmpty(), "the observer");
      LargeTools.makeKnownIn(base.resolve("home"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return this;
  }

  /** Needs a machine on which the files that a command uses can be observed. */
  public Project traced() {
    try {
      Needs.that(
          job().build().machine().problemWithTracer().isEmpty(), "a seccomp listener and ptrace");
      LargeTools.makeKnownIn(base.resolve("home"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return this;
  }

  /** A shell step that is cached without declarations, and counts its runs. */
  public Project inferred(String script) {
    outputs = List.of("unused");
    script(script).traced();
    outputs = List.of();
    cache = true;
    return this;
  }

  public Path path(String name) {
    return root.resolve(name);
  }

  public Project write(String name, String content) {
    try {
      Files.writeString(
          Directories.create(path(name).getParent()).resolve(path(name).getFileName()), content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return this;
  }

  public String read(String name) {
    try {
      return Files.readString(path(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String sh(String script) {
    return Shell.run(root, script);
  }

  public Path home() {
    return Path.of(settings.get("sandbox.home"));
  }

  /** How often a {@link #script} has really run, in any checkout. */
  public int commandsRun() {
    return (int) base.resolve("runs/count").toFile().length();
  }

  public Manifest build() {
    return together(isConfigured, this).get(0);
  }

  /** One build of several steps, which are all that the POM has. It ends at the first failure. */
  public static List<Manifest> together(Project... actions) {
    return together(id -> Stream.of(actions).anyMatch(action -> action.id.equals(id)), actions);
  }

  public static List<Manifest> together(Predicate<String> isConfigured, Project... actions) {
    return start(isConfigured, actions).finish();
  }

  /**
   * A build whose steps have all ended, and whose results may still be on their way into the cache.
   */
  public record Started(BuildContext build, List<EndedStep> steps) {
    public Manifest first() {
      return steps.get(0).manifest();
    }

    public List<Manifest> finish() {
      build.finish();
      return steps.stream().map(EndedStep::finish).toList();
    }
  }

  public Started start() {
    return start(isConfigured, this);
  }

  private static Started start(Predicate<String> isConfigured, Project... actions) {
    List<EndedStep> steps = new ArrayList<>();
    RecordingConsole console = new RecordingConsole();
    try {
      BuildContext host = null;
      for (Project action : actions) {
        action.console = console;
        action.runs = action.commandsRun();
        StepContext job = action.job();
        host = host == null ? job.build() : host;
        if (steps.stream().noneMatch(step -> step.manifest().outcome() == FAILED)) {
          steps.add(
              action.whole(
                  new StepContext(
                      job.step(),
                      job.work(),
                      job.policy(),
                      job.settings(),
                      console,
                      host,
                      isConfigured)));
        }
      }
      return new Started(host, steps);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Where a receipt has vouched for the manifest that is there, the full check has to agree. */
  private EndedStep whole(StepContext job) throws IOException {
    EndedStep ended = Engine.start(job);
    Manifest manifest = ended.manifest();
    wasVouchedFor = manifest.outcome() == Outcome.UP_TO_DATE && manifest.definition() == null;
    if (!wasVouchedFor) {
      return ended;
    }

    Manifest kept = ManifestFiles.read(job.step().manifest());
    try (Plan plan = Plan.local(job.with(new RecordingConsole()))) {
      assertThat(plan.freshness())
          .as("the full check")
          .isInstanceOfSatisfying(
              Freshness.Fresh.class,
              fresh -> assertThat(fresh.result().key()).isEqualTo(kept.effects().key()));
    }
    return new EndedStep(kept);
  }

  /**
   * Whether these bytes are at the path, or displaced to a place that the last build's log names.
   */
  public boolean isSafe(String name, String content) {
    if (Files.isRegularFile(path(name)) && read(name).equals(content)) {
      return true;
    }
    return displaced().stream()
        .anyMatch(
            copy ->
                copy.endsWith("/" + name)
                    && read(copy).equals(content)
                    && console.notices.stream()
                        .anyMatch(
                            notice ->
                                notice.contains(name)
                                    && notice.contains(
                                        copy.substring(0, copy.length() - name.length() - 1))));
  }

  public List<String> displaced() {
    return sh("find .sandbox/displaced ! -type d 2>/dev/null || true").lines().toList();
  }

  /**
   * Builds, and checks the outcome, whether the command really ran, and any reasons that are given.
   */
  public Manifest expect(Outcome outcome, String... reasons) {
    Manifest manifest = build();
    assertThat(manifest.outcome())
        .as(manifest.summary() + " " + manifest.error() + "\n" + console.output() + console.infos)
        .isEqualTo(outcome);
    if (counts && outcome != FAILED) {
      assertThat(commandsRun() - runs).as("commands run").isEqualTo(outcome == EXECUTED ? 1 : 0);
    }
    if (reasons.length > 0) {
      assertThat(
              manifest.reasons().stream()
                  .map(reason -> (Words.label(reason.kind()) + " " + reason.name()).strip()))
          .containsExactly(reasons);
    }
    return manifest;
  }

  public String failure() {
    return expect(FAILED).error();
  }

  public StepContext job() throws IOException {
    Settings read =
        new SettingSources(settings, process, Map.of(), root, userHome).read(console::warn);
    Step action = step();
    return new StepContext(
        action,
        work(),
        policyOf(action),
        read,
        console,
        BuildContext.open(
            read,
            root,
            connectivity,
            remoteAccess,
            new OutputClaims(new ConcurrentHashMap<>()),
            ConcurrentHashMap.newKeySet(),
            System.currentTimeMillis() + 1),
        isConfigured);
  }

  public Step step() {
    Path directory = root.resolve(module).normalize();
    Layout layout =
        new Layout(
            root,
            root,
            directory,
            directory.resolve("target"),
            userHome.resolve(".m2/repository"),
            path -> path.endsWith("target"),
            directory::startsWith,
            List.of(),
            null);
    List<Output> declared =
        new ArrayList<>(outputs.stream().map(output -> Output.parse(output, layout)).toList());
    exclusiveOutputs.forEach(output -> declared.add(Output.parseExclusive(output, layout)));
    boolean isDeclared = !inputs.isEmpty() || !declared.isEmpty();
    if (outputFile != null && isDeclared) {
      declared.add(Output.parse(outputFile, layout));
    }
    Invocation invocation =
        new Invocation(
            executable,
            arguments,
            layout.resolve(workingDirectory),
            outputFile == null ? null : layout.resolve(outputFile),
            classpath.stream().map(layout::resolve).toList(),
            false);
    Declarations files =
        new Declarations(
            inputs.stream().map(input -> Declarations.parseInput(input, layout)).toList(),
            excludes.stream().map(exclude -> PathPattern.parse(exclude, layout::resolve)).toList(),
            declared,
            tools);
    return new Step(
        new StepId("test:app", id),
        layout,
        invocation,
        files,
        new EnvironmentSpec(
            environmentBase,
            rules.stream()
                .map(
                    rule ->
                        Rule.parse(
                            rule.substring(0, rule.indexOf(' ')),
                            rule.substring(rule.indexOf(' ') + 1)))
                .toList()),
        new Confinement(levels, stagings, writable, masked, devices, allOptions(), image));
  }

  private Work work() {
    return otherWork != null
        ? otherWork
        : new CommandWork(
            new ProcessOptions(
                new TreeSet<>(successCodes),
                timeout,
                stopTimeout == null ? null : Long.valueOf(stopTimeout),
                mode,
                false));
  }

  private OutputPolicy policyOf(Step action) {
    Layout layout = action.layout();
    if (!inputs.isEmpty() || !action.declarations().outputs().isEmpty()) {
      return DeclaredOutputs.of(action, cache);
    }
    return Objects.equals(cache, true)
        ? new ObservedOutputs(
            ObservedOutputs.Origin.EXEC_PLUGIN,
            toolCaches.stream()
                .map(typed -> ToolCaches.parse(typed, layout::resolve, layout))
                .toList())
        : new PlainOutputs(mode == ProcessOptions.Attendance.CAPTURED, cache);
  }

  private Map<Option, String> allOptions() {
    Map<Option, String> all = new HashMap<>();
    options.forEach((option, typed) -> option.parseInto(all, typed));
    Option.NETWORK.parseInto(all, "" + network);
    Option.KEEP_PATHS.parseInto(all, "" + keepPaths);
    Option.UID.parseInto(all, Objects.toString(uid, null));
    Option.GID.parseInto(all, Objects.toString(uid, null));
    return all;
  }

  public static Manifest.VariableUse variable(Manifest manifest, String name) {
    return manifest.effects().environment().stream()
        .filter(variable -> variable.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  /** Builds, and checks that the result relied on the rule. */
  public Manifest expectRelianceOn(String rule, Outcome outcome) {
    Manifest manifest = expect(outcome);
    assertThat(manifest.effects().rules()).contains(rule);
    return manifest;
  }

  /** Writes a jar whose one entry has this content and time. */
  public Project writeJar(String name, String content, long entryMillis) throws IOException {
    Files.createDirectories(path(name).getParent());
    try (ZipOutputStream jar = new ZipOutputStream(Files.newOutputStream(path(name)))) {
      ZipEntry entry = new ZipEntry("entry.txt");
      entry.setTime(entryMillis);
      jar.putNextEntry(entry);
      jar.write(content.getBytes(UTF_8));
    }
    return this;
  }

  public Project chmod(String name, String permissions) throws IOException {
    Files.setPosixFilePermissions(path(name), PosixFilePermissions.fromString(permissions));
    return this;
  }

  /** Gives the file a time in the past, which differs for each number. */
  public Project setTime(String name, int day) throws IOException {
    Files.setLastModifiedTime(
        path(name), FileTime.from(Instant.EPOCH.plus(Duration.ofDays(10_000 + day))));
    return this;
  }
}

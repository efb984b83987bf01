package dev.buildsandbox.core.command;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.StrayCommand;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.isolation.image.Image;
import dev.buildsandbox.core.process.CommandLog;
import dev.buildsandbox.core.process.Companion;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.process.Relay;
import dev.buildsandbox.core.process.SupervisedProcess;
import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.process.WholeLines;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.LauncherReport;
import dev.buildsandbox.core.trace.Ledger;
import dev.buildsandbox.core.trace.LeftoverProcesses;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Starts a command in a prepared sandbox, streams its output, and waits for it. */
public final class SandboxedCommand {

  private final Resolution resolved;
  private final ProcessOptions options;
  private final Sandbox sandbox;
  private final SandboxHome home;
  private final Machine machine;
  private final Console console;
  private final Optional<String> whyUnobserved;
  private final boolean looksIntoRuntimes;
  private final CommandTranslator translator;
  private final ProcessSpec spec;
  private @Nullable RelayedStreams relayed;
  private @Nullable LauncherReport report;
  private Optional<String> trouble = Optional.empty();

  SandboxedCommand(
      CommandTranslator translator,
      SandboxHome home,
      Machine machine,
      Settings settings,
      Console console)
      throws IOException {
    this.translator = translator;
    this.resolved = translator.resolved();
    this.options = translator.options();
    this.sandbox = translator.sandbox();
    this.home = home;
    this.machine = machine;
    this.console = console;
    this.looksIntoRuntimes = settings.flag(Setting.OBSERVE_RUNTIMES);
    this.whyUnobserved =
        settings.flag(Setting.OBSERVE)
            ? whyUnobserved(translator.image())
            : Optional.of("sandbox.observe is false");
    this.spec = translator.ofCommand(agent());
  }

  /** The launcher watches these besides what the settings ask for. */
  public Exit run(TracerOptions tracing, Set<Launch.Watch> further) throws IOException {
    CommandLog log = new CommandLog(sandbox.directory().log(), sandbox.workspace());
    long start = System.nanoTime();
    SupervisedProcess.Ending ending;
    try {
      ending =
          start(log, tracing, further)
              .notedIn(new StrayCommand(home.lockOf(sandbox.directory().base())))
              .await(options.timeoutMillis(), this::mayHaveLeftRunning);
      if (relayed != null) {
        relayed.close();
      }
    } finally {
      try {
        log.close();
      } catch (IOException e) {
        trouble = Optional.of(SandboxException.describe(e));
      }
    }
    return judge(ending, (System.nanoTime() - start) / 1_000_000, log.tail());
  }

  private boolean mayHaveLeftRunning() {
    LauncherReport report = report();
    return report == null || report.leftRunning();
  }

  /** Reads the launcher's report. Call it only once the command has ended. */
  private @Nullable LauncherReport report() {
    try {
      if (report == null) {
        report = LauncherReport.read(sandbox.directory().report());
      }
      return report;
    } catch (IOException e) {
      return null;
    }
  }

  /** Starts a command that outlives the build, and so cannot write to a pipe of the build's. */
  void detach() throws IOException {
    Launch launch = sandbox.launch(spec, Set.of(), Launch.Attachment.OUTLIVES);
    Path file = outputFile();
    launch
        .builder()
        .redirectErrorStream(true)
        .redirectOutput(
            file == null
                ? ProcessBuilder.Redirect.INHERIT
                : file.equals(Invocation.DISCARD)
                    ? ProcessBuilder.Redirect.DISCARD
                    : ProcessBuilder.Redirect.to(file.toFile()));
    launch
        .start(OutputStream.nullOutputStream(), OutputStream.nullOutputStream())
        .leaveRunningAtExit();
  }

  private SupervisedProcess start(CommandLog log, TracerOptions tracing, Set<Launch.Watch> further)
      throws IOException {

    Secrets secrets = resolved.secrets();

    boolean interactive = resolved.setup().hasTerminal();
    Launch launch =
        sandbox.launch(
            spec.with(tracing).with(companions()),
            watched(further),
            interactive ? Launch.Attachment.TERMINAL : Launch.Attachment.NONE);
    Optional<Relay> relay = console.relay();
    if (relay.isPresent()) {
      relayed = new RelayedStreams(relay.get(), log, secrets);
      return relayed.start(launch, sandbox.seenRoot());
    }
    boolean mayPrompt =
        interactive && console.forwardsInput() && !options.attendance().isBackground();
    if (mayPrompt) {
      launch.builder().redirectInput(ProcessBuilder.Redirect.INHERIT);
    }
    // Output that goes straight to the terminal could not be masked.
    if (options.attendance() == ProcessOptions.Attendance.INHERIT_IO && secrets.isEmpty()) {
      launch.builder().inheritIO();
    }
    Path file = options.attendance() == ProcessOptions.Attendance.INHERIT_IO ? null : outputFile();
    if (file == null) {
      return launch.start(
          secrets.masking(recorded(log, false, mayPrompt)),
          secrets.masking(recorded(log, true, mayPrompt)));
    }
    launch.builder().redirectErrorStream(true);
    // A declared output is searched for secrets afterwards, and any other is masked.
    OutputStream raw =
        log.watching(
            file.equals(Invocation.DISCARD)
                ? OutputStream.nullOutputStream()
                : Files.newOutputStream(file));
    boolean isOutput =
        resolved
            .declarations()
            .outputPaths()
            .contains(resolved.layout().nameOf(requireNonNull(resolved.invocation().outputFile())));
    return launch.start(isOutput ? raw : secrets.masking(raw), OutputStream.nullOutputStream());
  }

  private List<Companion> companions() throws IOException {
    Optional<Relay> relay = console.relay();
    List<Companion> all = new ArrayList<>();
    for (Companion companion :
        relay.isEmpty()
            ? List.<Companion>of()
            : relay.get().companions(sandbox.directory()::companion)) {
      all.add(translator.ofCompanion(companion, all.size() + 1, agent()));
    }
    return all;
  }

  private OutputStream recorded(CommandLog log, boolean error, boolean mayPrompt) {
    OutputStream shown = console.open(error);
    if (mayPrompt && shown instanceof WholeLines lines) {
      lines.allowPrompts();
    }
    return resolved.setup().hasTerminal()
        ? log.recording(error, shown)
        : log.recording(error, shown, sandbox.seenRoot());
  }

  private Set<Launch.Watch> watched(Set<Launch.Watch> further) {
    Set<Launch.Watch> watched = EnumSet.noneOf(Launch.Watch.class);
    watched.addAll(further);
    if (whyUnobserved.isEmpty()) {
      watched.add(Launch.Watch.VARIABLES);
    }
    if (looksIntoRuntimes) {
      watched.add(Launch.Watch.RUNTIMES);
    }
    if (resolved.watchesFiles()) {
      watched.add(Launch.Watch.FILES);
    }

    return watched;
  }

  private @Nullable Path outputFile() throws IOException {
    Path file = resolved.invocation().outputFile();
    if (file == null || file.equals(Invocation.DISCARD)) {
      return file;
    }
    Path located =
        resolved.layout().isMirrored(file)
            ? sandbox.root().resolve(resolved.layout().nameOf(file))
            : file;
    Directories.create(Directories.parentOf(located));
    return located;
  }

  private Exit judge(SupervisedProcess.Ending ending, long millis, String rawTail)
      throws IOException {
    String tail = resolved.secrets().mask(rawTail);
    LauncherReport report = report();
    LauncherEnding launcher = new LauncherEnding(ending, report, tail, machine);
    boolean lostReport = launcher.lostOnlyItsReport();
    boolean lostTrace =
        report != null
            && report.exitCode() >= 0
            && (report.lostAFile() || (resolved.watchesFiles() && !report.hasTrace()));
    if (lostReport || lostTrace) {
      trouble =
          trouble.or(
              () ->
                  Optional.of(
                      "the record of what the command used was lost, as happens on a full disk"));
    }
    String unfinished = lostReport ? "its record was lost" : "the command did not finish";
    Ledger ledger =
        report == null || whyUnobserved.isPresent()
            ? Ledger.unobserved(whyUnobserved.orElse(unfinished))
            : Ledger.of(report, spec.environment().keySet(), spec.directory());
    FileTrace trace =
        report == null || !resolved.watchesFiles()
            ? FileTrace.unobserved(resolved.whyFilesUnobserved().orElse(unfinished))
            : FileTrace.of(report, sandbox.directory().trace());
    Optional<String> cutShort =
        launcher.whyCutShort(
            resolved.invocation().name(), options.timeoutMillis(), sandbox.level());
    if (cutShort.isPresent()) {
      return new Exit(
          null,
          ending.timedOut(),
          millis,
          cutShort,
          ledger,
          trace,
          LeftoverProcesses.NONE,
          tail,
          Optional.empty(),
          trouble);
    }
    int exitCode = report == null ? ending.exitCode() : report.exitCode();
    Relay.Verdict verdict = relayed == null ? Relay.Verdict.FINE : relayed.judge(exitCode);
    return new Exit(
        exitCode,
        false,
        millis,
        options.successCodes().contains(exitCode)
            ? verdict.failure()
            : Optional.of("exit code " + exitCode + "."),
        ledger,
        trace,
        report == null ? LeftoverProcesses.NONE : LeftoverProcesses.of(report),
        tail,
        verdict.objection(),
        trouble);
  }

  private Optional<String> whyUnobserved(@Nullable Image image) throws IOException {
    if (options.attendance().isBackground()) {
      return Optional.of("the command runs in the background");
    }
    if (image != null && !image.canLoadObserver()) {
      return Optional.of("the image has no glibc to load the observer");
    }
    Optional<String> problem = machine.problemWithObserver();
    if (problem.isPresent() && Platform.HERE.isLinux()) {
      console.warnOnce(
          "variables cannot be observed, so a change to any that a step can see will make it run again: "
              + problem.get()
              + ".");
    }
    return problem;
  }

  private @Nullable Path agent() throws IOException {
    Path jdk = resolved.program().jdk();
    NativeHelpers helpers = whyUnobserved.isEmpty() && jdk != null ? machine.usableHelpers() : null;
    if (jdk == null
        || helpers == null
        || helpers.agentFor(requireNonNull(resolved.program().path())) == null) {
      return null;
    }
    Optional<String> problem = machine.problemWithAgentIn(jdk);
    problem.ifPresent(
        why ->
            console.warnOnce(
                "all variables and system properties of a JVM count as read, because "
                    + why
                    + "."));
    Path seen = sandbox.seenHelper(helpers, NativeHelpers.JVM_AGENT);
    // In this option, '=' ends the path.
    return problem.isPresent() || seen.toString().indexOf('=') >= 0 ? null : seen;
  }
}

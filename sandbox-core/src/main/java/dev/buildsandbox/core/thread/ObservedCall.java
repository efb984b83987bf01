package dev.buildsandbox.core.thread;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.process.CommandLog;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.LauncherReport;
import dev.buildsandbox.core.trace.Ledger;
import dev.buildsandbox.core.trace.LeftoverProcesses;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLConnection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Makes one call on an observed thread, and keeps what came of it.
 *
 * @param <T> what the call returns
 */
final class ObservedCall<T> {
  private final Call<T> call;
  private final Witness witness = new Witness();
  private volatile boolean hasBegun;
  private volatile @Nullable T result;
  private volatile @Nullable Throwable thrown;

  ObservedCall(Call<T> call) {
    this.call = call;
  }

  Witness witness() {
    return witness;
  }

  boolean hasBegun() {
    return hasBegun;
  }

  /** Returns or throws what the call did. */
  T outcome() throws Exception {
    Throwable failure = thrown;
    if (failure instanceof Error error) {
      throw error;
    }
    if (failure != null) {
      throw (Exception) failure;
    }
    return requireNonNull(result);
  }

  Exit run(KeyedStep keyed, StepProperties properties, Sandbox sandbox, Set<Launch.Watch> further)
      throws IOException {
    if (hasBegun) {
      throw new SandboxException("it cannot be called a second time.");
    }
    long start = System.nanoTime();
    PoolThreads pools = new PoolThreads();
    List<Tap> taps = new ArrayList<>();
    LauncherReport report;
    try {
      openTaps(properties, taps);
      witness.begin();
      report =
          ObservedThread.run(this::perform, sandbox, keyed.keys().rules().tracerOptions(), further);
    } finally {
      witness.end();
      taps.forEach(Tap::close);
    }
    long millis = (System.nanoTime() - start) / 1_000_000;
    pools.objection(witness.hasOverlapped).ifPresent(witness.objections::add);
    Optional<String> failure =
        thrown != null
            ? Optional.of(String.valueOf(thrown.getMessage()))
            : call.failureIn(requireNonNull(result));
    if (failure.isEmpty()) {
      writeRecord(keyed, properties, sandbox);
    }
    if (report == null || report.lostAFile()) {
      return Exit.unobserved(
          failure.isEmpty() ? 0 : 1,
          false,
          millis,
          failure,
          "the record of what it used was lost",
          "");
    }
    witness.readAllVariables |= report.sawAProcess();
    Ledger ledger = ledgerOf(keyed.resolved().environment());
    return new Exit(
        failure.isEmpty() ? 0 : 1,
        false,
        millis,
        failure,
        ledger,
        FileTrace.of(report, sandbox.directory().trace()),
        LeftoverProcesses.of(report),
        "",
        Optional.ofNullable(witness.objections.peek()),
        Optional.empty());
  }

  private void openTaps(StepProperties properties, List<Tap> taps) throws IOException {
    try {
      taps.add(Tap.open(VariableTap.class, VariableTap::install));
      taps.add(Tap.open(StreamTap.class, StreamTap::install));
      taps.add(Tap.open(File.class, ExitTap::installForFiles));
      taps.add(Tap.open(Runtime.class, ExitTap::installForHooks));
      taps.add(Tap.open(URLConnection.class, ObservedCall::reopenJars));
      for (PropertySource source : properties.sources()) {
        if (source.canBeWatched()) {
          taps.add(Tap.open(source.properties(), source::install));
        }
      }
      call.prepare(taps);
    } catch (ReflectiveOperationException e) {
      throw new SandboxException("this release needs " + e.getMessage() + ", which is not there.");
    }
  }

  /** The JDK keeps the file of a jar: URL open, and a later step would get at it unseen. */
  private static Runnable reopenJars() {
    boolean usual = URLConnection.getDefaultUseCaches("jar");
    URLConnection.setDefaultUseCaches("jar", false);
    return () -> URLConnection.setDefaultUseCaches("jar", usual);
  }

  private void perform() {
    witness.followThisThread();
    hasBegun = true;
    try {
      result = call.perform();
    } catch (Exception | Error e) {
      thrown = e;
    }
  }

  private void writeRecord(KeyedStep keyed, StepProperties properties, Sandbox sandbox)
      throws IOException {
    List<List<String>> rows = new ArrayList<>(witness.output);
    rows.addAll(properties.changesBy(witness));
    try {
      rows.addAll(call.describe(requireNonNull(result)));
    } catch (ReflectiveOperationException | RuntimeException e) {
      witness.objections.add(SandboxException.messageOf(e));
    }
    byte[] record = CallRecord.print(rows, keyed.layout());
    if (!Arrays.equals(keyed.secrets().mask(Value.ofBytes(record)).bytes(), record)) {
      witness.objections.add("it printed or set the value of a secret");
      return;
    }
    try (CommandLog log = new CommandLog(sandbox.directory().log(), sandbox.workspace())) {
      log.recording(false, OutputStream.nullOutputStream()).write(record);
      if (log.wasCut()) {
        witness.objections.add("it printed more than 16 MiB");
      }
    }
  }

  private Ledger ledgerOf(LogicalEnvironment environment) {
    Set<String> visible = environment.variables().keySet();
    Set<String> byName = witness.variablesAskedFor();
    SortedSet<String> read = new TreeSet<>(visible);
    if (!witness.readAllVariables) {
      read.retainAll(byName);
    }
    SortedSet<String> unread = new TreeSet<>(visible);
    unread.removeAll(read);
    SortedSet<String> asked = new TreeSet<>(byName);
    asked.removeAll(visible);
    // A command would not be given such a variable at all.
    asked.stream()
        .filter(name -> System.getenv(name) != null)
        .findFirst()
        .ifPresent(
            name ->
                witness.objections.add("it read the variable " + name + ", which no key may hold"));
    return new Ledger(
        new VariableUsage(
            read,
            unread,
            asked,
            Optional.empty(),
            witness.readAllVariables
                ? Optional.of("its Java code or a program")
                : Optional.empty()),
        Set.of(),
        Set.of(),
        byName.stream().map(name -> new Ledger.Question(name, "")).toList());
  }
}

package dev.buildsandbox.core.engine;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.LocalCache;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.ownership.OutputClaims;
import dev.buildsandbox.core.process.CommandLog;
import dev.buildsandbox.core.resolve.Preparation;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.KeyedStep;
import java.io.File;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Loads, checks and stores the {@link Receipt} of one step. */
final class Receipts {
  private static final String VERDICT = "verdict";
  private static final String PATHS = "paths";
  private static final String CLAIMS = "claims";

  private final StepContext context;
  private final LocalCache cache;
  private final OutputClaims claims;
  private final Path directory;

  Receipts(StepContext context) {
    this.context = context;
    this.cache = context.build().cache();
    this.claims = context.build().claims();
    this.directory = directoryOf(context);
  }

  /**
   * The receipt lies apart from the last run, so that writing it changes no directory that the
   * check looks at.
   */
  static Path directoryOf(StepContext context) {
    return context.memory().resolve(RunMemory.RECEIPT);
  }

  /**
   * The step's receipt, if it holds. This then does all that the full check would have done besides
   * checking.
   */
  Optional<Receipt> loadIfValid() throws IOException {
    if (!arePossible()) {
      return Optional.empty();
    }
    Receipt receipt = Receipt.FORMAT.readIfIntact(directory.resolve(VERDICT), Receipt::parse);
    if (receipt == null) {
      directory.toFile().mkdirs();
      if (Files.deleteIfExists(directory.resolve(PATHS))) {
        // The last receipt came to nothing. Perhaps the build changes a directory just before this
        // step each time.
        FileStatus.awaitTick();
      }
      return Optional.empty();
    }
    BlobStore blobs = cache.blobs();
    if (!holds(receipt) || (receipt.log().isPresent() && !blobs.isIntact(receipt.log().get()))) {
      Files.deleteIfExists(directory.resolve(VERDICT));
      Files.deleteIfExists(directory.resolve(PATHS));
      return Optional.empty();
    }
    claims.defer(context.step(), directory.resolve(CLAIMS));
    for (String file : receipt.kept()) {
      new File(file).setLastModified(System.currentTimeMillis());
    }
    for (Reporter.Line line : receipt.lines()) {
      context.console().tell(line);
    }
    if (receipt.log().isPresent()) {
      CommandLog.replay(
          blobs.pathOf(receipt.log().get()), context.layout().workspace(), context.console());
    }
    return Optional.of(receipt);
  }

  /**
   * Draws up a receipt for a step that is up to date. The statuses are taken after the check, so
   * each must be from before it.
   *
   * @param startNanos when the check began
   */
  Optional<Receipt> draft(
      KeyedStep keyed, Preparation prepared, KeyedResult result, long startNanos)
      throws IOException {
    Resolution resolved = keyed.resolved();
    Disk disk = resolved.disk();
    noteOwnCode(disk);
    SortedMap<String, String> answers = answersIn(result.state());
    answers.putAll(disk.notedStates());
    // Planning a step with declarations is most of its check.
    if (!arePossible()
        || !resolved.watchesFiles()
        || !disk.hasAllNotes()
        || (!answers.isEmpty() && context.policy().hasDeclarations())) {
      return Optional.empty();
    }
    Digest configuration = ConfigurationHash.of(context, prepared);
    AtomicFiles.write(directory.resolve(PATHS), disk::writeNotes);
    String[] answer = answerOf(startSum()).split(" ", -1);
    if (answer.length != 2 || Long.parseLong(answer[1]) >= startNanos) {
      return Optional.empty();
    }
    claims.save(context.step(), directory.resolve(CLAIMS));
    SortedSet<String> kept =
        new TreeSet<>(Set.of(resolved.records().historyFile().toString(), directory.toString()));
    cache
        .filesOf(keyed.keys().fingerprint().digest(), result.state().observation(), result.key())
        .forEach(file -> kept.add(file.toString()));
    Entry log = result.result().log();
    return Optional.of(
        new Receipt(
            configuration,
            answer[0],
            "",
            result.result().durationMillis(),
            disk.buildDirectories(),
            answers,
            kept,
            context.work().needsOutputInEveryBuild() && log.size() > 0
                ? Optional.of(log.digest())
                : Optional.empty(),
            List.of()));
  }

  /** Call it once the manifest is written and all lines are told. */
  void store(Receipt draft, List<Reporter.Line> told) throws IOException {
    Receipt.FORMAT.write(
        directory.resolve(VERDICT), draft.completed(statusOfManifest(), told)::print);
  }

  private boolean arePossible() {
    return context.isCacheable()
        && context.step().confinement().image() == null
        && context.settings().text(Setting.REMOTE_EXECUTOR).isEmpty()
        && context.home().problem().isEmpty()
        && context.settings().flag(Setting.RECEIPTS);
  }

  private boolean holds(Receipt receipt) throws IOException {
    if (!receipt.manifest().equals(statusOfManifest())) {
      return false;
    }
    for (Map.Entry<String, String> asked : receipt.buildDirectories().entrySet()) {
      if (context.layout().isBuildDirectory().test(Path.of(asked.getKey()))
          != Boolean.parseBoolean(asked.getValue())) {
        return false;
      }
    }
    // The launcher works meanwhile.
    Process launcher = startSum();
    try {
      return receipt
              .configuration()
              .equals(ConfigurationHash.of(context, context.prepare(context.placeHere())))
          && answerOf(launcher).startsWith(receipt.statuses() + " ")
          && stillHold(receipt.answers());
    } finally {
      if (launcher != null) {
        launcher.destroyForcibly();
      }
    }
  }

  private static SortedMap<String, String> answersIn(ObservedState state) {
    SortedMap<String, String> answers = new TreeMap<>();
    for (Map.Entry<Dependency, State> known : state.states().entrySet()) {
      if (known.getKey() instanceof Dependency.BeyondFiles) {
        answers.put(known.getKey().name(), known.getValue().text());
      }
    }
    return answers;
  }

  private boolean stillHold(SortedMap<String, String> answers) throws IOException {
    if (answers.isEmpty()) {
      return true;
    }
    try (Plan plan = Plan.local(context)) {
      return plan.keys()
          .world()
          .stateOf(Dependency.Section.FILE, answers.keySet())
          .byName(Dependency.Section.FILE)
          .equals(answers);
    }
  }

  private String statusOfManifest() throws IOException {
    FileStatus status = FileStatus.ifReachable(context.step().manifest());
    return status == null ? "" : status.inode() + " " + status.size() + " " + status.changed();
  }

  private @Nullable Process startSum() {
    try {
      Path launcher = context.machine().usableLauncher();
      return launcher == null
          ? null
          : new ProcessBuilder(
                  launcher.toString(), "--statuses", directory.resolve(PATHS).toString())
              .start();
    } catch (IOException e) {
      return null;
    }
  }

  /**
   * The sum, a space, and the time from which all paths had been as they are. Empty if there is
   * none.
   */
  private static String answerOf(@Nullable Process launcher) throws IOException {
    return launcher == null ? "" : new String(launcher.getInputStream().readAllBytes(), US_ASCII);
  }

  /** Another release of the plugin may check otherwise. */
  private static void noteOwnCode(Disk disk) {
    CodeSource code = Receipts.class.getProtectionDomain().getCodeSource();
    if (code != null && code.getLocation().getProtocol().equals("file")) {
      disk.exists(
          Path.of(URLDecoder.decode(code.getLocation().getPath().replace("+", "%2b"), UTF_8)));
    }
  }
}

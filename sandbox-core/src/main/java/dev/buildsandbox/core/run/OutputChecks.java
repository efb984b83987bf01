package dev.buildsandbox.core.run;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.SecretSearch;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.staging.OutputArea;
import dev.buildsandbox.core.step.EmbeddedPaths;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Output;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.concurrent.ConcurrentSkipListMap;

/** What must hold of a command's outputs before anybody gets them. */
public final class OutputChecks {
  private static final int HINT_FILES = 20;
  private static final int HINT_BYTES = 256 * 1024;

  private OutputChecks() {}

  public static void requireNoneSpecial(SortedSet<String> special) {
    if (!special.isEmpty()) {
      throw new SandboxException(
          "the output "
              + special.first()
              + " is a device, pipe or socket, which cannot be kept. Have the command remove it, or create it in $TMPDIR.");
    }
  }

  public static void requireNoneMissing(
      Layout layout, List<Output> missing, Set<String> discarded) {
    if (missing.isEmpty()) {
      return;
    }
    List<String> written = discarded.stream().map(layout::typed).toList();
    throw new SandboxException(
        "the command succeeded but did not produce the output %s. %sCorrect <outputs>, or the command's arguments."
            .formatted(
                layout.typed(missing.get(0).path()),
                written.isEmpty() ? "" : "It wrote " + Words.some(written, 5) + ". "));
  }

  /** The outputs that hold a secret, each with its name. */
  public static SortedMap<String, String> secretsIn(Secrets secrets, Path root, List<Entry> outputs)
      throws IOException {
    SecretSearch search = secrets.search();
    SortedMap<String, String> leaks = new ConcurrentSkipListMap<>();
    if (search.isIdle()) {
      return leaks;
    }
    Workers.forEach(
        outputs,
        output -> {
          Path file = root.resolve(output.path());
          Optional<String> name = search.inText(output.path() + " " + output.link());
          if (name.isEmpty() && output.isFile()) {
            name = search.inFile(file);
          }
          if (name.isPresent()) {
            leaks.put(output.path(), name.get());
          }
        });
    return leaks;
  }

  public static void requireNoSecret(
      Secrets secrets, OutputArea area, Path root, List<Entry> outputs) throws IOException {
    SortedMap<String, String> leaks = secretsIn(secrets, root, outputs);
    if (!leaks.isEmpty()) {
      area.withdraw(leaks.keySet());
      String name = requireNonNull(leaks.get(leaks.firstKey()));
      throw new SandboxException(
          "the output %s holds the value of the secret %s, so nothing was published or cached. Keep the value out of it, or use %s if it is no secret."
              .formatted(Words.some(leaks.keySet(), 5), name, Words.element("allow", name)));
    }
  }

  /** Looks at a sample only, since this is advice. */
  public static void hintAtSandboxPath(Sandbox sandbox, List<Entry> outputs, Reporter reporter)
      throws IOException {
    if (sandbox.seenRoot().equals(sandbox.workspace())) {
      return;
    }
    String root = Value.of(sandbox.seenRoot().toString()).octets();
    for (Entry output : outputs.subList(0, Math.min(HINT_FILES, outputs.size()))) {
      if (!output.isFile()) {
        continue;
      }
      String head =
          Octets.startOf(sandbox.root().resolve(output.path()), HINT_BYTES).replace('\0', ' ');
      if (head.contains(root) && !EmbeddedPaths.replace(head, Map.of(root, "")).equals(head)) {
        reporter.info(
            output.path()
                + " holds the sandbox's own path, "
                + root
                + ". If something follows that path later, add <keepPaths>true</keepPaths>.");
        return;
      }
    }
  }
}

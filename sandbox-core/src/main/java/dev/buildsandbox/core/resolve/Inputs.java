package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Selection;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.step.Declarations;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * The files that a declared step reads.
 *
 * @param mirrored those that are staged in the sandbox
 * @param external those that are read where they lie
 * @param keyed both, sorted, by the names and digests that go into the key
 * @param leftOut those that match, but are the step's own outputs
 * @param keyedByUse the directories of classes, of which only what the command uses is keyed
 */
public record Inputs(
    TrackedFiles mirrored,
    TrackedFiles external,
    List<Entry> keyed,
    Set<String> leftOut,
    List<String> keyedByUse) {
  /** Gives what stands for a jar on the class path, if not all of its bytes count. */
  public interface JarDigests {
    Optional<Digest> of(String name, Path path, FileStatus status, DigestIndex index)
        throws IOException;
  }

  /** The implied paths count as inputs without being listed. */
  static Inputs take(
      Step step,
      List<Path> implied,
      InputFilter filter,
      JarDigests digests,
      Disk disk,
      DigestIndex index,
      DigestIndex hostIndex,
      Reporter reporter)
      throws IOException {
    Layout layout = step.layout();
    Declarations declarations = step.declarations();
    List<PathPattern> inside = new ArrayList<>();
    List<PathPattern> outside = new ArrayList<>();
    for (PathPattern input : declarations.inputs()) {
      (layout.isMirrored(input.base()) ? inside : outside).add(input);
    }
    for (Path path : implied) {
      if (disk.exists(path)) {
        (layout.isMirrored(path) ? inside : outside).add(PathPattern.literal(path));
      }
    }

    filter.requireOutsideExclusiveOutputs(inside);
    Predicate<Path> skips = filter::skipsDirectory;
    TrackedFiles mirrored =
        TrackedFiles.take(
            new Selection(
                layout.workspace(), inside, declarations.excludes(), skips, filter::omits),
            disk,
            index,
            reporter);
    TrackedFiles external =
        TrackedFiles.take(
            Selection.outside(outside, declarations.excludes(), skips), disk, hostIndex, reporter);
    filter.requireOutsideExclusiveOutputs(mirrored.snapshot());
    reportUnmatched(mirrored, layout, reporter);
    reportUnmatched(external, layout, reporter);
    return new Inputs(
        mirrored, external, keyed(step, mirrored, external, digests), filter.leftOut(), List.of());
  }

  /**
   * A generator's module goes on to hold the classes of what it generates, which it never loads.
   */
  Inputs withClassesKeyedByUse(Step step, List<Path> implied) {
    List<String> directories = new ArrayList<>();
    for (Path entry : step.invocation().classpath()) {
      String name = step.layout().nameOf(entry);
      // The sandbox has a copy of what lies behind a link, where the workspace has only the link.
      if (step.layout().isMirrored(entry)
          && implied.contains(entry)
          && (Files.isDirectory(entry) || (!Files.exists(entry) && !name.endsWith(".jar")))
          && !step.declarations().leadsToOutput(name)
          && isOnlyOnClasspath(step, entry)
          && staged().atOrBelow(name).stream().allMatch(file -> file.link().isEmpty())) {
        directories.add(name);
      }
    }
    if (directories.isEmpty()) {
      return this;
    }
    Inputs narrowed = new Inputs(mirrored, external, new ArrayList<>(keyed), leftOut, directories);
    narrowed.keyed.removeIf(input -> narrowed.isKeyedByUse(input.path()));
    return narrowed;
  }

  public boolean isKeyedByUse(String name) {
    for (String directory : keyedByUse) {
      if (RelativePaths.isAtOrBelow(name, directory)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isOnlyOnClasspath(Step step, Path directory) {
    for (PathPattern input : step.declarations().inputs()) {
      if (input.matches(directory) || input.base().startsWith(directory)) {
        return false;
      }
    }
    return true;
  }

  public Snapshot staged() {
    return mirrored.snapshot();
  }

  private static void reportUnmatched(TrackedFiles files, Layout layout, Reporter reporter) {
    for (PathPattern pattern : files.snapshot().unmatched()) {
      if (pattern.isLiteral()) {
        throw new SandboxException(
            "the input "
                + pattern.text()
                + " does not exist (looked for "
                + pattern.base()
                + "). Paths start at the module's directory"
                + (pattern.base().startsWith(layout.buildDirectory())
                    ? ". If an earlier step makes it, bind this one to a later phase."
                    : "; correct it, or remove it from <inputs>."));
      }
      reporter.warn("the input " + pattern.text() + " matches no file.");
    }
  }

  private static List<Entry> keyed(
      Step step, TrackedFiles mirrored, TrackedFiles external, JarDigests digests)
      throws IOException {
    Layout layout = step.layout();
    Set<String> jars = new HashSet<>();
    for (Path entry : step.invocation().classpath()) {
      jars.add(layout.nameOf(entry));
    }
    for (PathPattern listed : step.declarations().inputs()) {
      // A command may use every byte of a jar that is listed as well.
      if (!jars.isEmpty()) {
        jars.removeIf(jar -> listed.matches(layout.workspace().resolve(jar)));
      }
    }
    if (jars.isEmpty() && external.snapshot().items().isEmpty()) {
      return mirrored.snapshot().entries();
    }
    SortedMap<String, Entry> keyed = new TreeMap<>();
    for (TrackedFiles files : List.of(mirrored, external)) {
      for (Snapshot.Item item : files.snapshot().items()) {
        Entry entry = item.entry();
        boolean isJar = entry.isFile() && jars.contains(entry.path());
        if (isJar || entry.isExternal()) {
          Path path = layout.workspace().resolve(entry.path());
          entry =
              isJar
                  ? Entry.file(
                      layout.portableName(path),
                      digests
                          .of(entry.path(), path, item.status(), files.index())
                          .orElse(entry.digest()),
                      0,
                      false)
                  : entry.at(layout.portableName(path));
        }
        keyed.put(entry.path(), entry);
      }
    }
    return new ArrayList<>(keyed.values());
  }
}

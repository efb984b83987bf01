package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.JarContent;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.maven.stamps.KeysAndValues;
import dev.buildsandbox.maven.stamps.Outline;
import dev.buildsandbox.maven.stamps.Stamps;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Leaves out the values that the user has named as stamps. It also notes what the log needs in
 * order to name one after a miss.
 */
public final class IgnoredStamps implements Inference {
  private final Stamps stamps;
  private final TestClasspath classpath;

  IgnoredStamps(Stamps stamps, TestClasspath classpath) {
    this.stamps = stamps;
    this.classpath = classpath;
  }

  @Override
  public String name() {
    return "ignored-stamps";
  }

  @Override
  public String unsoundIf() {
    return "A test's verdict depends on such a value.";
  }

  @Override
  public void addTo(Fingerprint.Builder key) {
    stamps.addTo(key);
  }

  @Override
  public boolean ignoresValueOfVariable(String name) {
    return stamps.ignoresVariable(name);
  }

  @Override
  public boolean ignoresValueOfProperty(String name) {
    return stamps.ignoresProperty(name);
  }

  @Override
  public boolean excusesPathIn(String name, Path file) {
    return stamps.ignoresFile(name);
  }

  @Override
  public boolean ignoresAddressesOf(String host) {
    return stamps.ignoresAddressesOf(host);
  }

  @Override
  public Optional<Digest> digestOf(String name, Path path, FileStatus status, DigestIndex index)
      throws IOException {
    if (!stamps.concernsFiles()) {
      return Optional.empty();
    }
    String indexed = "stamps:" + stamps.signature() + name;
    if (stamps.concerns(name)) {
      return Optional.of(
          index.derived(indexed, status, () -> stamps.digestOf(name, Files.readAllBytes(path))));
    }
    return classpath.hasRebuiltJar(name, path)
        ? JarContent.of(indexed, path, status, index, stamps.inJar(name))
        : Optional.empty();
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      @Override
      public void afterOutputs(RunRecord.Builder record) {
        Outline outline = new Outline(stamps);
        record
            .state()
            .states()
            .forEach(
                (dependency, state) -> {
                  if (dependency instanceof FileDependency.PathState
                      && state instanceof FileState file
                      && file.isFile()
                      && !RawPaths.isEscaped(dependency.name())) {
                    add(dependency.name(), context.layout(), outline);
                  } else if (!state.isAbsent()) {
                    JarPart.parse(dependency.name()).ifPresent(part -> add(part, outline));
                  }
                });
        outline
            .parts()
            .keySet()
            .removeIf(part -> !context.resolved().secrets().mask(part).equals(part));
        record.outline(outline.parts());
      }
    };
  }

  private void add(JarPart part, Outline outline) {
    if (part.kind() == JarPart.Kind.ENTRY && KeysAndValues.hasKeys(part.subject())) {
      classpath
          .at(part.position())
          .ifPresent(
              jar -> outline.addEntry(classpath.layout().portableName(jar), jar, part.subject()));
    }
  }

  private void add(String name, Layout layout, Outline outline) {
    Path path = layout.fromPortableName(name);
    if (classpath.hasRebuiltJar(name, path)) {
      outline.addJar(name, path);
    } else if (FileStates.isInWorkspace(name) && KeysAndValues.hasKeys(name)) {
      outline.addFile(name, path);
    }
  }
}

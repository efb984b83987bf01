package dev.buildsandbox.core.ownership;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.RecordingConsole;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Real files, real commands and the whole engine. */
final class RealCheckout implements ModelCheckout {
  /** In place, the command copies what a kill at its end would leave. */
  private static final String KILL =
      "; [ $0 != GENERATE ] || echo half > src/out/half; mkdir ../killed; cp -a . ../killed/checkout; cp -a ../home/cache ../killed";

  private final Path base;
  private final Level level;
  private final Set<String> seenCopies = new HashSet<>();
  private String name = "checkout";

  RealCheckout(Path base, Level level) {
    this.base = base;
    this.level = level;
  }

  private Project project() {
    return new Project(base, name);
  }

  @Override
  public SortedMap<String, String> files() {
    SortedMap<String, String> files = read(project().root);
    files
        .keySet()
        .removeIf(path -> path.startsWith(".sandbox/") || path.startsWith("target/sandbox/"));
    return files;
  }

  @Override
  public void edit(String path, String content) {
    if (content == null) {
      project().path(path).toFile().delete();
    } else {
      project().write(path, content);
    }
  }

  @Override
  public void clean() {
    project().sh("rm -rf target");
  }

  @Override
  public void becomeClone(boolean sharesCache) {
    String next = "clone" + (name.hashCode() & 0xffffff);
    project()
        .sh(
            "rm -rf .sandbox target; cp -R . ../"
                + next
                + "; cd ..; rm -rf "
                + name
                + (sharesCache ? "" : " home"));
    name = next;
  }

  @Override
  public Told build(List<ModelAction> pom, int running, boolean inPlace, boolean killed) {
    List<Project> actions = new ArrayList<>();
    for (ModelAction action : pom.subList(0, running)) {
      Project project = action.configure(project());
      project.settings.put("sandbox.isolation", Words.label(inPlace ? Level.NONE : level));
      boolean dies = killed && actions.size() == running - 1;
      project.arguments =
          List.of(
              "-ec",
              (action.holds("src/out/") ? "mkdir -p src/out; (" : "(")
                  + action.kind().script
                  + ")"
                  + (dies ? (inPlace ? KILL : "") + "; false" : ""),
              action.kind().name());
      actions.add(project);
    }
    List<Manifest> manifests =
        Project.together(
            id -> pom.stream().anyMatch(action -> action.id().equals(id)),
            actions.toArray(Project[]::new));
    assertThat(manifests.subList(0, killed ? running - 1 : running))
        .extracting(Manifest::error)
        .allMatch(String::isEmpty);
    if (killed && inPlace) {
      project()
          .sh(
              "find . -mindepth 1 -delete; cp -a ../killed/checkout/. .; cd ..; rm -r home/cache; mv killed/cache home; rm -r killed");
    }
    return told(actions.get(0).console, killed && inPlace);
  }

  private Told told(RecordingConsole console, boolean pending) {
    Told told = new Told();
    read(project().path(".sandbox/displaced"))
        .forEach(
            (copy, content) -> {
              String directory = ".sandbox/displaced/" + copy.substring(0, copy.indexOf('/'));
              String path = copy.substring(copy.indexOf('/') + 1);
              boolean isOfKilledRun =
                  pending
                      && project()
                          .sh("cat .sandbox/running-* 2>/dev/null || true")
                          .contains(directory.substring(directory.lastIndexOf('/') + 1));
              if (!isOfKilledRun && seenCopies.add(copy)) {
                assertThat(console.notices)
                    .as("the notices of " + copy)
                    .anyMatch(notice -> notice.contains(directory) && notice.contains(path));
                told.addDisplaced(path, content);
              }
            });
    for (String message : console.infos) {
      if (message.startsWith("left in place")) {
        Collections.addAll(told.left(), message.split("\\s+", -1));
      }
    }
    return told;
  }

  private static SortedMap<String, String> read(Path root) {
    SortedMap<String, String> files = new TreeMap<>();
    try (Stream<Path> all = Files.exists(root) ? Files.walk(root) : Stream.empty()) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        files.put(root.relativize(file).toString(), Files.readString(file));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return files;
  }
}

package dev.buildsandbox.core.thread;

import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.run.Work;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.step.StepId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * All that is known of a call before it is made. It holds no password, and is stored so that the
 * step can be looked at later.
 *
 * @param name what is called, such as {@code checkstyle:check}
 * @param settings a digest of each thing that the call is given, by the name that a user knows it
 *     by
 * @param code the jars of the class loader that it runs in
 * @param paths lists of files that its rules need to know, by their role
 * @param earlierResults as {@link Work#earlierResults} has them
 */
public record CallKey(
    String name,
    Path directory,
    SortedMap<String, String> settings,
    List<Path> code,
    SortedMap<String, List<Path>> paths,
    SortedMap<String, String> earlierResults) {
  public static final RecordFormat FORMAT = new RecordFormat("last-call", 1);

  /** The role of the directories that hold only the program that this JVM runs. */
  public static final String HOME = "home";

  public List<Path> paths(String role) {
    return paths.getOrDefault(role, List.of());
  }

  /** Empty if the call has not been made in this checkout. */
  public static Optional<CallKey> last(StepId id, Layout layout, SandboxHome home) {
    return Optional.ofNullable(FORMAT.readIfIntact(fileOf(id, layout, home), CallKey::parse));
  }

  void remember(StepId id, Layout layout, SandboxHome home) throws IOException {
    FORMAT.write(
        fileOf(id, layout, home),
        rows -> {
          rows.add("name", name);
          rows.add("directory", directory.toString());
          rows.addPairs("setting", settings);
          rows.addEach("code", code.stream().map(Path::toString).toList());
          for (Map.Entry<String, List<Path>> role : paths.entrySet()) {
            for (Path path : role.getValue()) {
              rows.add("path", role.getKey(), path.toString());
            }
          }
          rows.addPairs("earlier", earlierResults);
        });
  }

  private static CallKey parse(RowReader rows) throws IOException {
    String name = rows.expect("name");
    Path directory = Path.of(rows.expect("directory"));
    SortedMap<String, String> settings = rows.pairs("setting");
    List<Path> code = rows.eachInOrder("code").stream().map(Path::of).toList();
    SortedMap<String, List<Path>> paths = new TreeMap<>();
    while (rows.next("path")) {
      paths.computeIfAbsent(rows.text(1), role -> new ArrayList<>()).add(Path.of(rows.text(2)));
    }
    return new CallKey(name, directory, settings, code, paths, rows.pairs("earlier"));
  }

  private static Path fileOf(StepId id, Layout layout, SandboxHome home) {
    return home.actions().resolve(Step.slotOf(id, layout)).resolve("last-call");
  }
}

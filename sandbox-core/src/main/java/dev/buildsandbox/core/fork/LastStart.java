package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.engine.BuildContext;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.ProcessEnvironment;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.step.StepId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * How a process was last started in this checkout. Only its starter knows its command line, so this
 * stands in for that when the step is looked at. It holds no password.
 */
public final class LastStart {
  public static final RecordFormat FORMAT = new RecordFormat("last-start", 2);
  private static final String FILE = "last-start";

  private LastStart() {}

  /** The file has a directory of its own, so that writing it makes no receipt invalid. */
  private static Path fileOf(StepId id, Layout layout, BuildContext build) {
    return build.home().actions().resolve(Step.slotOf(id, layout)).resolve("fork").resolve(FILE);
  }

  static void write(StepContext context, ForkedWork work) throws IOException {
    Step step = context.step();

    Secrets secrets = context.environment(null).secrets();
    Map<String, Value> build = ProcessEnvironment.read();
    SortedMap<String, String> set = new TreeMap<>();
    context
        .settings()
        .process()
        .forEach(
            (name, value) -> {
              if (!context.settings().isInherited(name)) {
                set.put(name, secrets.mask(value).octets());
              }
            });
    FORMAT.write(
        fileOf(step.id(), step.layout(), context.build()),
        rows -> {
          rows.add("executable", step.invocation().name());
          rows.add("directory", step.invocation().workingDirectory().toString());
          rows.addPairs("variable", set);
          rows.addEach(
              "removed",
              build.keySet().stream()
                  .filter(name -> !context.settings().process().containsKey(name))
                  .toList());
          rows.addEach(
              "unkeyed", step.confinement().writable().stream().map(Path::toString).toList());
          work.print(rows);
        });
  }

  /**
   * Empty if it has not been started here. The parser reads the rows that the kind of work adds.
   * The step is only fit to be looked at.
   */
  public static Optional<StepContext> read(
      StepId id,
      Layout layout,
      RecordFormat.Parser<ForkedWork.Factory> kind,
      List<String> toolCaches,
      Settings settings,
      Console console,
      BuildContext build) {
    return Optional.ofNullable(
        FORMAT.readIfIntact(
            fileOf(id, layout, build),
            rows -> {
              Invocation invocation =
                  new Invocation(
                      rows.expect("executable"),
                      List.of(),
                      Path.of(rows.expect("directory")),
                      null,
                      List.of(),
                      false);
              Map<String, Value> variables = new HashMap<>(settings.process());
              Map<String, String> given = rows.pairs("variable");
              given.forEach((name, octets) -> variables.put(name, new Value(octets)));
              variables.keySet().removeAll(rows.each("removed"));
              List<Path> unkeyed = paths(rows, "unkeyed");
              ForkedWork.Key key =
                  new ForkedWork.Key(new Digest(rows.expect("arguments")), rows.pairs("setting"));
              return new StepContext(
                  Fork.step(id, layout, invocation, unkeyed, List.of()),
                  kind.parse(rows).create(key),
                  Fork.policy(toolCaches),
                  Fork.settingsFor(settings, variables).withGivenTemp(given::containsKey),
                  console,
                  build,
                  execution -> true);
            }));
  }

  private static List<Path> paths(RowReader rows, String tag) throws IOException {
    return rows.each(tag).stream().map(Path::of).toList();
  }
}

package dev.buildsandbox.maven.inprocess;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.thread.Call;
import dev.buildsandbox.core.thread.ThreadWork;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** One call of Plexus' {@code Compiler.performCompile}. It returns a {@code CompilerResult}. */
final class CompilerCall implements Call<Object> {
  private static final String MESSAGE = "message";

  private final Object compiler;
  private final Method performCompile;
  private final Object configuration;
  private final ListedPackages packages = new ListedPackages();

  CompilerCall(Object compiler, Method performCompile, Object configuration) {
    this.compiler = compiler;
    this.performCompile = performCompile;
    this.configuration = configuration;
  }

  /** Every field of the configuration counts, also one that a later release adds. */
  ThreadWork plan(RunningMojo running) throws ReflectiveOperationException {
    Map<String, List<String>> given = new HashMap<>();
    for (Field field : configuration.getClass().getDeclaredFields()) {
      field.setAccessible(true);
      Object value = Modifier.isStatic(field.getModifiers()) ? null : field.get(configuration);
      if (value != null) {
        given.put(field.getName(), textsOf(value));
      }
    }
    SortedMap<String, List<Path>> paths = new TreeMap<>();
    for (String role : CompilerWork.PATHS) {
      paths.put(
          role,
          given.getOrDefault(role, List.of()).stream()
              .map(entry -> Directories.real(Path.of(entry).toAbsolutePath()))
              .toList());
    }
    return new CompilerWork(
        running.keyOf(CompilerWork.NAME, given, paths, new TreeMap<>()),
        CalledStep.propertiesOfJvm(running.module()),
        packages);
  }

  private static List<String> textsOf(Object value) {
    Stream<?> items =
        value instanceof Collection<?> all
            ? all.stream()
            : value instanceof Map<?, ?> map
                ? map.entrySet().stream()
                : value instanceof Object[] array ? Stream.of(array) : Stream.of(value);
    Stream<String> texts =
        items
            .flatMap(
                item ->
                    item instanceof Map.Entry<?, ?> pair
                        ? Stream.of(pair.getKey(), pair.getValue())
                        : Stream.of(item))
            .map(String::valueOf);
    return (value instanceof Set ? texts.sorted() : texts).toList();
  }

  @Override
  public Object perform() throws Exception {
    Runnable undo = packages.watch(compiler);
    try {
      return requireNonNull(
          Proxies.forward(compiler, performCompile, new Object[] {configuration}));
    } finally {
      undo.run();
    }
  }

  /** The Mojo may go on all the same, as with failOnError=false. */
  @Override
  public Optional<String> failureIn(Object result) {
    try {
      return Objects.equals(Proxies.call(result, "isSuccess"), true)
          ? Optional.empty()
          : Optional.of("the sources did not compile.");
    } catch (ReflectiveOperationException e) {
      return Optional.of("its result is of a kind that this release does not know.");
    }
  }

  @Override
  public List<List<String>> describe(Object result) throws ReflectiveOperationException {
    List<List<String>> rows = new ArrayList<>();
    for (Object message : (List<?>) requireNonNull(Proxies.call(result, "getCompilerMessages"))) {
      List<String> row = new ArrayList<>(List.of(MESSAGE));
      for (String part :
          List.of("File", "Kind", "StartLine", "StartColumn", "EndLine", "EndColumn", "Message")) {
        row.add(Objects.toString(Proxies.call(message, "get" + part), ""));
      }
      rows.add(row);
    }
    return rows;
  }

  @Override
  public Object repeat(List<List<String>> rows) throws ReflectiveOperationException {
    Class<?> result = performCompile.getReturnType();
    Class<?> message =
        result.getClassLoader().loadClass(result.getPackageName() + ".CompilerMessage");
    Class<?> kind = message.getMethod("getKind").getReturnType();
    List<Object> messages = new ArrayList<>();
    for (List<String> row : rows) {
      messages.add(
          message
              .getConstructor(
                  String.class, kind, int.class, int.class, int.class, int.class, String.class)
              .newInstance(
                  row.get(1).isEmpty() ? null : row.get(1),
                  kind.getField(row.get(2)).get(null),
                  Integer.valueOf(row.get(3)),
                  Integer.valueOf(row.get(4)),
                  Integer.valueOf(row.get(5)),
                  Integer.valueOf(row.get(6)),
                  row.get(7)));
    }
    return result.getConstructor(boolean.class, List.class).newInstance(true, messages);
  }
}

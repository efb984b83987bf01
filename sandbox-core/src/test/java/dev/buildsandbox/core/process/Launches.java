package dev.buildsandbox.core.process;

import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.LauncherReport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Starts the launcher itself, with its report and its trace in a directory. */
final class Launches {
  private Launches() {}

  static NativeHelpers helpers(Path directory) throws IOException {
    return new Project(directory).observed().traced().job().build().machine().usableHelpers();
  }

  static ProcessBuilder of(
      Path directory, String script, Consumer<LauncherRequest> more, String... wrapper)
      throws IOException {
    NativeHelpers helpers = helpers(directory);
    ProcessSpec spec =
        new ProcessSpec(
            Stream.of("/bin/sh", "-c", script).map(Value::of).toList(),
            new TreeMap<>(Map.of("PATH", Value.of("/usr/bin:/bin"), "LANG", Value.of("C.UTF-8"))),
            directory);
    LauncherRequest request = new LauncherRequest(spec, directory.resolve("report"));
    request.traceFiles(directory.resolve("trace"), List.of());
    request.observeWith(helpers.directory().resolve(NativeHelpers.OBSERVER));
    more.accept(request);
    List<String> line = new ArrayList<>(List.of(wrapper));
    line.add(helpers.launcher().toString());
    return request.toProcessBuilder(line).redirectErrorStream(true);
  }

  static FileTrace traceIn(Path directory) throws IOException {
    return FileTrace.of(
        LauncherReport.read(directory.resolve("report")), directory.resolve("trace"));
  }
}

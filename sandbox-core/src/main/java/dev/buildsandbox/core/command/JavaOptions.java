package dev.buildsandbox.core.command;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.isolation.JvmFiles;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.RunSetup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a JVM needs in order to follow its sandbox's environment, and to take a long classpath. */
final class JavaOptions {
  private static final Set<String> PATH_OPTIONS =
      Set.of("-cp", "-classpath", "--class-path", "-p", "--module-path");
  private static final int MAX_PATH_BYTES = Platform.HERE.isUnix() ? 100_000 : 6_000;

  private static final int MAX_OPTION_FILE_BYTES = 16 * 1024 * 1024;

  /** A JVM refuses to write an archive of its classes while it has an agent. */
  private static final Pattern ARCHIVING =
      Pattern.compile(
          "-Xshare:dump|ArchiveClassesAtExit|\\+(AutoCreateSharedArchive|RecordDynamicDumpInfo)|AOTMode=(record|create)|AOTCacheOutput");

  /** A JVM takes classes from such an archive without a look into their jars. */
  private static final Pattern USING_ARCHIVE = Pattern.compile("SharedArchiveFile|AOTCache");

  private JavaOptions() {}

  /** Ours come first, so that the user's own options win. */
  static List<Value> apply(
      List<Value> arguments,
      Resolution resolved,
      JvmSetup jvm,
      Sandbox sandbox,
      JvmFiles files,
      @Nullable Path agent,
      List<Path> reportedJars)
      throws IOException {
    List<Value> options = new ArrayList<>();

    String given = agent == null ? "" : allOptions(resolved);
    if (agent != null && !ARCHIVING.matcher(given).find()) {
      if (!reportedJars.isEmpty() && !USING_ARCHIVE.matcher(given).find()) {
        Files.write(files.reportedJars(), reportedJars.stream().map(Path::toString).toList());
      }
      Path lookups = sandbox.seen(files.properties());
      String watched =
          jvm.propertyReporters()
              .map(classes -> "=" + String.join(",", classes) + ":" + lookups)
              .orElse("");
      options.add(Value.of("-agentpath:" + agent + watched));
    }
    // A JVM reads neither HOME nor TMPDIR.
    if (resolved.environment().hasPrivateHome()) {
      options.add(Value.of("-Duser.home=" + sandbox.seen(sandbox.directory().home())));
    }
    if (resolved.setup().temp() != RunSetup.Temp.UNCHANGED
        && !jvm.keepsMachineTemp()
        && !hasTempInVariables(resolved)) {
      options.add(Value.of("-Djava.io.tmpdir=" + sandbox.seenTemp()));
    }
    if (jvm.isJdkTool()) {
      options.replaceAll(option -> new Value("-J" + option.octets()));
    }
    for (int i = 0; i < arguments.size(); i++) {
      Value argument = arguments.get(i);
      if (PATH_OPTIONS.contains(argument.octets())
          && i + 1 < arguments.size()
          && arguments.get(i + 1).octets().length() > MAX_PATH_BYTES) {
        Path file = sandbox.directory().run().resolve("arguments-" + files.number() + "-" + i);
        Files.writeString(
            file, argument.octets() + " " + quoted(arguments.get(++i).octets()) + "\n", ISO_8859_1);
        argument = Value.of("@" + sandbox.seen(file));
      }
      options.add(argument);
    }
    return options;
  }

  /** Ours would win over these. A declared step may be unable to write anywhere else. */
  private static boolean hasTempInVariables(Resolution resolved) {
    return resolved.setup().temp() != RunSetup.Temp.SANDBOX
        && List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS").stream()
            .anyMatch(name -> resolved.environment().textOf(name).contains("-Djava.io.tmpdir="));
  }

  /** Options also come from variables, and from files that other options name. */
  private static String allOptions(Resolution resolved) throws IOException {
    StringBuilder options = new StringBuilder(String.join(" ", resolved.invocation().arguments()));
    for (String variable : List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")) {
      options.append(' ').append(resolved.environment().textOf(variable));
    }
    for (String argument : resolved.invocation().arguments()) {
      String name = argument.replaceFirst("^(@|-XX:VMOptionsFile=|-XX:Flags=)", "");
      Path file =
          name.equals(argument) ? null : resolved.invocation().workingDirectory().resolve(name);
      if (file != null && Files.isRegularFile(file) && Files.size(file) < MAX_OPTION_FILE_BYTES) {
        options.append(' ').append(Files.readString(file, ISO_8859_1));
      }
    }
    return options.toString();
  }

  private static String quoted(String octets) {
    return "\""
        + octets
            .replace("\\", "\\\\")
            .replace("\"", "\\\"")
            .replace("\n", "\\n")
            .replace("\r", "\\r")
        + "\"";
  }
}

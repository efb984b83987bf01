package dev.buildsandbox.core.isolation;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.agent.JarUses;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;

/**
 * Tries the agent in a Java that is newer than this release. A part of the agent that finds the JDK
 * changed gives up, and then more counts. So the trial fails only if the JVM is disturbed, or if
 * the agent reports and yet misses something.
 *
 * @param usesAll whether the program goes through everything, or asks by name
 */
record AgentTrial(Path java, boolean usesAll) implements Probe.Subject {
  @Override
  public List<String> commandIn(Sandbox sandbox, NativeHelpers helpers) throws IOException {
    Path jar = sandbox.root().resolve("tried.jar");
    String entry = TriedInNewJava.class.getName().replace('.', '/') + ".class";
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar));
        InputStream program =
            requireNonNull(TriedInNewJava.class.getResourceAsStream("/" + entry))) {
      out.putNextEntry(new JarEntry(entry));
      program.transferTo(out);
    }
    JvmFiles files = sandbox.directory().jvm(0);
    Files.write(files.reportedJars(), List.of(jar.toString()));
    List<String> line =
        new ArrayList<>(
            List.of(
                java.toString(),
                "-agentpath:%s=none:%s"
                    .formatted(
                        sandbox.seenHelper(helpers, NativeHelpers.JVM_AGENT), files.properties()),
                "-Xmx32m",
                "-cp",
                jar.toString(),
                TriedInNewJava.class.getName()));
    if (usesAll) {
      line.add("all");
    }
    return line;
  }

  @Override
  public Optional<String> judge(Sandbox sandbox, VariableUsage variables) throws IOException {
    JvmFiles files = sandbox.directory().jvm(0);
    boolean sawVariables =
        variables.evidenceFor("UNREAD") != Evidence.UNREAD
            || (!usesAll
                && !variables.missedAmong(Set.of(TriedInNewJava.MISSING_VARIABLE)).isEmpty());
    if (!sawVariables) {
      return Optional.of("a use of a variable went unnoticed");
    }
    if (Files.exists(files.properties())
        && !Files.readAllLines(files.properties())
            .contains(usesAll ? "*" : "=" + TriedInNewJava.PROPERTY)) {
      return Optional.of("a use of a system property went unnoticed");
    }
    Path report = Path.of(files.reportedJars() + JarUses.REPORT);
    List<String> uses = Files.exists(report) ? Files.readAllLines(report) : List.of();
    boolean sawJar =
        !uses.contains(JarUses.OPENED + "0")
            || !Collections.disjoint(
                uses,
                List.of(
                    usesAll ? JarUses.LISTED + "0" : JarUses.ENTRY + TriedInNewJava.ENTRY,
                    JarUses.WHOLE + "0",
                    String.valueOf(JarUses.INCOMPLETE)));
    return sawJar ? Optional.empty() : Optional.of("a use of a jar went unnoticed");
  }
}

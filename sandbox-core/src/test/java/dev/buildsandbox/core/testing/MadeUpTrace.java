package dev.buildsandbox.core.testing;

import dev.buildsandbox.core.agent.JarUses;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.trace.AccessBuilder;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.Ledger;
import dev.buildsandbox.core.trace.LeftoverProcesses;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * What a {@link MadeUpWork} says that it does. A relative name starts at the top of the checkout.
 */
public final class MadeUpTrace {
  private final Sandbox sandbox;
  private final Set<String> visible;
  private final Map<Path, AccessBuilder> accesses = new HashMap<>();
  private final List<FileTrace.Connection> connections = new ArrayList<>();
  private final List<Ledger.Question> questions = new ArrayList<>();
  private final SortedSet<String> missedVariables = new TreeSet<>();
  private final SortedSet<String> readVariables = new TreeSet<>();

  MadeUpTrace(Sandbox sandbox, Set<String> visible) {
    this.sandbox = sandbox;
    this.visible = visible;
  }

  public Path root() {
    return sandbox.root();
  }

  public AccessBuilder at(Object name) throws IOException {
    Path path = root().resolve(name.toString());
    if (!accesses.containsKey(path)) {
      accesses.put(path, new AccessBuilder(path));
    }
    return accesses.get(path);
  }

  public void read(Object... names) throws IOException {
    for (Object name : names) {
      at(name).read();
    }
  }

  /** Really writes the file, which must be new. */
  public void create(Object name, String content) throws IOException {
    at(name).created();
    Files.writeString(root().resolve(name.toString()), content);
  }

  /** Really writes the log, which must be new. */
  public void log(Object name, String content) throws IOException {
    at(name).createdByAppending();
    Files.writeString(root().resolve(name.toString()), content);
  }

  public void connect(String address, String commandLine) {
    connections.add(new FileTrace.Connection(address, commandLine, Optional.empty()));
  }

  public void lookUp(String host) {
    connections.add(new FileTrace.Connection("127.0.0.1:53", "java", Optional.of(host)));
  }

  public void askForVariable(String name, String program) {
    (visible.contains(name) ? readVariables : missedVariables).add(name);
    questions.add(new Ledger.Question(name, program));
  }

  /** As a shell does, after which nobody sees which of them it uses. */
  public void copyAllVariables() {
    readVariables.addAll(visible);
  }

  /** Writes the list in which the JVM's agent names the properties that were looked up. */
  public void listPropertyLookups(String... lines) throws IOException {
    Files.write(sandbox.directory().jvm(0).properties(), List.of(lines));
  }

  /**
   * Has a second JVM run beside the first. Without any line, its agent wrote no list of properties.
   */
  public void runSecondJvm(String... propertyLookups) throws IOException {
    Files.createDirectories(sandbox.directory().companion(1));
    if (propertyLookups.length > 0) {
      Files.write(sandbox.directory().jvm(1).properties(), List.of(propertyLookups));
    }
  }

  /** Opens the jar as a JVM does whose agent then reports these lines. */
  public void reportOnJar(String jar, String... lines) throws IOException {
    at(jar).readInPart();
    Path list =
        Files.writeString(sandbox.directory().jvm(0).reportedJars(), root().resolve(jar) + "\n");
    Files.write(Path.of(list + JarUses.REPORT), List.of(lines));
  }

  Exit toExit() {
    SortedSet<String> unread = new TreeSet<>(visible);
    unread.removeAll(readVariables);
    VariableUsage usage =
        new VariableUsage(
            readVariables, unread, missedVariables, Optional.empty(), Optional.empty());
    return new Exit(
        0,
        false,
        1,
        Optional.empty(),
        new Ledger(usage, Set.of(), Set.of(), questions),
        FileTrace.of(accesses.values().stream().map(AccessBuilder::build).toList(), connections),
        LeftoverProcesses.NONE,
        "",
        Optional.empty(),
        Optional.empty());
  }
}

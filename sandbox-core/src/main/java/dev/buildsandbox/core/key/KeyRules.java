package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * Asks the rules of one step, and notes those that made a difference. {@link KeyRule} explains each
 * question. Thread-safe.
 */
public final class KeyRules {
  private final List<KeyRule> rules;
  private final Set<String> reliedOn = ConcurrentHashMap.newKeySet();

  public KeyRules(List<KeyRule> rules) {
    this.rules = List.copyOf(rules);
  }

  public <T extends KeyRule> List<T> ofType(Class<T> type) {
    List<T> found = new ArrayList<>();
    for (KeyRule rule : rules) {
      if (type.isInstance(rule)) {
        found.add(type.cast(rule));
      }
    }
    return found;
  }

  public void relyOn(KeyRule rule) {
    reliedOn.add(rule.name());
  }

  /** The names of the rules that have made a difference so far. */
  public SortedSet<String> reliedOn() {
    return new TreeSet<>(reliedOn);
  }

  public void addTo(Fingerprint.Builder key) {
    for (KeyRule rule : rules) {
      rule.addTo(key);
    }
  }

  public String signature() {
    StringJoiner all = new StringJoiner(" ");
    for (KeyRule rule : rules) {
      all.add(rule.signature());
    }
    return all.toString();
  }

  public boolean ignore(Path path) {
    return anySays(rule -> rule.ignores(path));
  }

  public boolean isScratch(PathAccess access) {
    return anySays(rule -> rule.isScratch(access));
  }

  public boolean ignorePermissionsOf(String portableName) {
    return anySays(rule -> rule.ignoresPermissionsOf(portableName));
  }

  public boolean ignoreTimeOf(Path path) {
    return anySays(rule -> rule.ignoresTimeOf(path));
  }

  public boolean excusePathIn(String name, Path file) {
    return anySays(rule -> rule.excusesPathIn(name, file));
  }

  public boolean excuseNameOfCheckout() {
    return anySays(KeyRule::excusesNameOfCheckout);
  }

  public boolean isReport(Path output) {
    return anySays(rule -> rule.isReport(output));
  }

  public boolean ignoreValuesSeenBy(String program) {
    return anySays(rule -> rule.ignoresValuesSeenBy(program));
  }

  public boolean trustOwnResults() {
    return anySays(KeyRule::trustsOwnResults);
  }

  public boolean skipCopiedArchives() {
    return anySays(KeyRule::skipsCopiedArchives);
  }

  public boolean ignoreValueOfVariable(String name) {
    return anySays(rule -> rule.ignoresValueOfVariable(name));
  }

  Optional<String> keyedFormOf(Variable variable, World world) {
    for (KeyRule rule : rules) {
      Optional<String> answer = rule.keyedFormOf(variable, world);
      if (answer.isPresent()) {
        relyOn(rule);
        return answer;
      }
    }
    return Optional.empty();
  }

  public boolean ignoreValueOfProperty(String name) {
    return anySays(rule -> rule.ignoresValueOfProperty(name));
  }

  public Optional<Digest> digestOf(String name, Path path, FileStatus status, DigestIndex index)
      throws IOException {
    for (KeyRule rule : rules) {
      Optional<Digest> answer = rule.digestOf(name, path, status, index);
      if (answer.isPresent()) {
        relyOn(rule);
        return answer;
      }
    }
    return Optional.empty();
  }

  public Optional<byte[]> portableFormOf(Path output) throws IOException {
    for (KeyRule rule : rules) {
      Optional<byte[]> answer = rule.portableFormOf(output);
      if (answer.isPresent()) {
        relyOn(rule);
        return answer;
      }
    }
    return Optional.empty();
  }

  public Optional<byte[]> locatedFormOf(Path stored) throws IOException {
    for (KeyRule rule : rules) {
      Optional<byte[]> answer = rule.locatedFormOf(stored);
      if (answer.isPresent()) {
        return answer;
      }
    }
    return Optional.empty();
  }

  public Optional<Digest> digestOfDeclaredJar(
      String name, Path path, FileStatus status, DigestIndex index) throws IOException {
    for (KeyRule rule : rules) {
      Optional<Digest> answer = rule.digestOfDeclaredJar(name, path, status, index);
      if (answer.isPresent()) {
        relyOn(rule);
        return answer;
      }
    }
    return Optional.empty();
  }

  public Optional<String> excuse(FileTrace.Connection connection, ObservedState used) {
    for (KeyRule rule : rules) {
      Optional<String> answer = rule.excuse(connection, used);
      if (answer.isPresent()) {
        relyOn(rule);
        return answer;
      }
    }
    return Optional.empty();
  }

  public Optional<Dependency> standInFor(FileTrace.Connection connection) {
    for (KeyRule rule : rules) {
      Optional<Dependency> answer = rule.standInFor(connection);
      if (answer.isPresent()) {
        relyOn(rule);
        return answer;
      }
    }
    return Optional.empty();
  }

  Optional<State> stateOf(FileDependency.OnClasspath dependency, World world) throws IOException {
    for (KeyRule rule : rules) {
      Optional<State> answer = rule.stateOf(dependency, world);
      if (answer.isPresent()) {
        return answer;
      }
    }
    return Optional.empty();
  }

  public boolean ignoreAddressesOf(String host) {
    return anySays(rule -> rule.ignoresAddressesOf(host));
  }

  public TracerOptions tracerOptions() {
    TracerOptions options = TracerOptions.NONE;
    for (KeyRule rule : rules) {
      options = rule.adjust(options);
    }
    return options;
  }

  public FileTrace filter(FileTrace whole) throws IOException {
    FileTrace trace = whole;
    for (KeyRule rule : rules) {
      Optional<FileTrace> rest = rule.filter(trace);
      if (rest.isPresent()) {
        relyOn(rule);
        trace = rest.get();
      }
    }
    return trace;
  }

  private boolean anySays(Predicate<KeyRule> question) {
    for (KeyRule rule : rules) {
      if (question.test(rule)) {
        relyOn(rule);
        return true;
      }
    }
    return false;
  }
}

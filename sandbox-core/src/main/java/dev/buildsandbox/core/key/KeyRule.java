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
import java.util.Optional;

/**
 * A guess that leaves something out of a key, so that more builds get a hit. Each has a row in
 * docs/stale.md.
 *
 * <p>A rule overrides the methods that its guess is about. One that needs to see a whole run
 * implements {@code Inference} or {@code WorkspaceRule}. Several threads may ask a rule at once.
 */
public interface KeyRule {
  /** The rule's name, as the manifest and the manual give it. */
  String name();

  /** The case in which the guess makes a result stale, in the words of the manual. */
  String unsoundIf();

  /**
   * Adds what keeps these keys apart from those that were made without the rule, or with other
   * settings of it.
   */
  default void addTo(Fingerprint.Builder key) {}

  /**
   * Whether the path is neither an input nor an output in the workspace, and is left out of
   * listings.
   */
  default boolean ignores(Path path) {
    return false;
  }

  /** Changes whenever {@link #ignores} could give other answers. */
  default String signature() {
    return name();
  }

  /** Whether a path outside the workspace does not count, and may be changed freely. */
  default boolean isScratch(PathAccess access) {
    return false;
  }

  default boolean ignoresPermissionsOf(String portableName) {
    return false;
  }

  default boolean ignoresTimeOf(Path path) {
    return false;
  }

  /**
   * Whether this file, which the step read, counts in such a way that the checkout's path in it
   * does not.
   */
  default boolean excusesPathIn(String name, Path file) {
    return false;
  }

  /** Whether the name of the checkout's directory is no evidence in an output. */
  default boolean excusesNameOfCheckout() {
    return false;
  }

  /**
   * Whether this output is only for people to read, so that the checkout's path in it does not
   * count.
   */
  default boolean isReport(Path output) {
    return false;
  }

  /**
   * What is stored of an output, if the paths in it are rewritten for the checkout that gets it.
   */
  default Optional<byte[]> portableFormOf(Path output) throws IOException {
    return Optional.empty();
  }

  /**
   * Undoes {@link #portableFormOf} for a file that has come from a cache. Empty if it is right as
   * it is.
   */
  default Optional<byte[]> locatedFormOf(Path stored) throws IOException {
    return Optional.empty();
  }

  /** Whether it only counts that this variable is set. */
  default boolean ignoresValueOfVariable(String name) {
    return false;
  }

  /** What stands for the value of a variable, if that is not its text. */
  default Optional<String> keyedFormOf(Variable variable, World world) {
    return Optional.empty();
  }

  /** Whether it only counts that this system property is set. */
  default boolean ignoresValueOfProperty(String name) {
    return false;
  }

  /** Whether it only counts that a per-run variable is set, if this program asks for it. */
  default boolean ignoresValuesSeenBy(String program) {
    return false;
  }

  /** What stands for the content of a file that a step used, if not all of its bytes count. */
  default Optional<Digest> digestOf(String name, Path path, FileStatus status, DigestIndex index)
      throws IOException {
    return Optional.empty();
  }

  /**
   * What stands for the content of a jar on the class path of a declared step, if not all of its
   * bytes count.
   */
  default Optional<Digest> digestOfDeclaredJar(
      String name, Path path, FileStatus status, DigestIndex index) throws IOException {
    return Optional.empty();
  }

  /** The present state of something that this rule has put into a key. */
  default Optional<State> stateOf(FileDependency.OnClasspath dependency, World world)
      throws IOException {
    return Optional.empty();
  }

  /** Why the result does not depend on this connection, given the files that the step used. */
  default Optional<String> excuse(FileTrace.Connection connection, ObservedState used) {
    return Optional.empty();
  }

  /**
   * What can stand for this connection in a key, so that it does not keep the result out of the
   * cache.
   */
  default Optional<Dependency> standInFor(FileTrace.Connection connection) {
    return Optional.empty();
  }

  /** Whether it only counts that this host name resolves. */
  default boolean ignoresAddressesOf(String host) {
    return false;
  }

  /** Whether a step that finds its own results is taken to have no more to do. */
  default boolean trustsOwnResults() {
    return false;
  }

  /**
   * Whether an archive that the step has read is no evidence where an output holds a copy of it.
   */
  default boolean skipsCopiedArchives() {
    return false;
  }

  default TracerOptions adjust(TracerOptions options) {
    return options;
  }

  /** What counts of a trace. Empty if all of it does. */
  default Optional<FileTrace> filter(FileTrace trace) throws IOException {
    return Optional.empty();
  }
}

package dev.buildsandbox.core.thread;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.VariableDependency;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.io.Reader;
import java.lang.management.ManagementFactory;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Counts the JVM that a step shares with the build by its release, its options, its plugin's jars,
 * and the properties that the step asks for. What the JVM has loaded before the step cannot be
 * seen.
 */
public final class SharedJvm implements Inference {
  /** The options that the JDK acts on before any step could be seen to ask for them. */
  private static final Pattern KEYED_OPTION =
      Pattern.compile(
          "(?s)(--(?!enable-native-access)|-(ea|da|enablea|disablea|javaagent|Xbootclasspath)|-D(jdk|com\\.sun|javax\\.xml|java\\.locale)\\.).*");

  private final List<Path> code;
  private final List<Path> homes;
  private final Supplier<Collection<Dependency>> asked;

  /**
   * @param code the jars of the step's class loader, which are open already
   * @param homes the directories of the program that the JVM runs
   * @param asked gives what else a run has asked for in memory
   */
  public SharedJvm(List<Path> code, List<Path> homes, Supplier<Collection<Dependency>> asked) {
    this.code = code;
    this.homes = Stream.concat(Stream.of(jdk()), homes.stream()).toList();
    this.asked = asked;
  }

  static Path jdk() {
    return Directories.real(Path.of(System.getProperty("java.home")));
  }

  @Override
  public String name() {
    return "shared-jvm";
  }

  @Override
  public String unsoundIf() {
    return "A result depends on the time zone, on an edited file of the JDK or of Maven, or on something that Maven or the JDK had read before the step. Or it depends on a property such as `maven.repo.local` that was taken from a copy of all, or on the work of an older thread that has a name of its own.";
  }

  @Override
  public void addTo(Fingerprint.Builder key) {
    key.setting("JDK", System.getProperty("java.vendor") + " " + Runtime.version())
        .setting("locale", Locale.getDefault() + " " + Locale.getDefault(Locale.Category.FORMAT))
        .setting(
            "encoding", Charset.defaultCharset() + " " + System.getProperty("sun.jnu.encoding"));
    List<String> options =
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(option -> KEYED_OPTION.matcher(option).matches())
            .toList();
    if (!options.isEmpty()) {
      key.setting("options of Maven's JVM", new Hasher().addEach("option", options).finish().hex());
    }
  }

  /** Which of their own files a step opens depends on what ran before. */
  @Override
  public Optional<FileTrace> filter(FileTrace trace) {
    return Optional.of(trace.filtered(access -> isOfAHome(access) ? null : access));
  }

  /** To find the real path of such a file is to ask for each directory on the way. */
  private boolean isOfAHome(PathAccess access) {
    Path path = access.path();
    return !access.mayHaveChanged()
        && homes.stream()
            .anyMatch(
                home ->
                    path.startsWith(home)
                        || (home.startsWith(path)
                            && access.kind() == PathAccess.Kind.DIRECTORY
                            && !access.wasListed()));
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      @Override
      public void afterRun(RunRecord.Builder record) throws IOException {
        List<Dependency> all = new ArrayList<>(asked.get());
        all.replaceAll(
            dependency ->
                dependency instanceof VariableDependency.Property property
                    ? property.withoutSecret(context.resolved().secrets())
                    : dependency);
        code.forEach(
            jar -> all.add(new FileDependency.PathState(context.layout().portableName(jar))));
        record.dependOn(context.world().stateOf(all));
      }

      /** To search the libraries would take seconds, and what they ask for by name is seen. */
      @Override
      public boolean skips(RunText text) {
        return text.file().startsWith(Directories.real(context.layout().localRepository()));
      }
    };
  }
}

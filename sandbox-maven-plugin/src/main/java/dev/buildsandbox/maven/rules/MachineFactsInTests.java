package dev.buildsandbox.maven.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.isolation.JvmFiles;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.MachineFact;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.rules.MachineQuestions;
import dev.buildsandbox.core.rules.Question;
import dev.buildsandbox.core.rules.QuestionSearch;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Counts a fact about the machine only if the project's own classes or files name it, as far as the
 * tests used them. The JDK and libraries ask in every run, as to size their pools.
 */
public final class MachineFactsInTests implements Inference {
  /** The JDK loads this class when somebody calls getLocalHost. */
  private static final String HOST_LOOKED_UP = "java/net/InetAddress$CachedLocalHost";

  private final TestClasspath classpath;

  MachineFactsInTests(TestClasspath classpath) {
    this.classpath = classpath;
  }

  @Override
  public String name() {
    return "machine-facts-in-tests";
  }

  @Override
  public String unsoundIf() {
    return "A verdict depends on what only a library or the JDK asks, such as the size of a thread pool. Or your code puts a name such as `user.name` together at run time.";
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      private final MachineQuestions questions = new MachineQuestions(context);
      private final Path userHome = Path.of(System.getProperty("user.home", "/root"));
      private final List<PathAccess> askedAbout = new ArrayList<>();

      @Override
      public void visit(PathAccess access) {
        questions.visit(access);
        if (access.wasReadOrRun()
            && (questions.isProjects(access.path()) || isOfAnotherModule(access.path()))) {
          questions.addCode(access.path());
        } else if (isInAHome(access)) {
          // Another user's JVM would look into another home, and read no variable for that.
          questions.addFact(MachineFact.USER);
        }
        if (access.wasProbed()
            && access.kind() != PathAccess.Kind.MISSING
            && !access.wasChanged()) {
          askedAbout.add(access);
        }
      }

      @Override
      public void afterRun(RunRecord.Builder record) throws IOException {
        Set<String> loaded = loadedClasses(context.sandbox().directory().jvms());
        Set<Question> possible = Question.usual();
        if (context.variables().evidenceFor("PATH") == Evidence.UNREAD) {
          possible.remove(Question.SEARCH_PATH);
        }
        if (loaded == null || loaded.contains(HOST_LOOKED_UP)) {
          possible.add(Question.LOCAL_HOST);
        }
        Set<Question> asked =
            questions.record(
                possible, (file, search) -> searchLoaded(file, loaded, search), record);
        if (asked.contains(Question.OWNER_OF_A_FILE)) {
          record.dependOn(context.world().stateOf(owners()));
        }
        context.rules().relyOn(MachineFactsInTests.this);
      }

      private List<FileDependency.Owner> owners() {
        return askedAbout.stream()
            .filter(
                access ->
                    !context.world().files().ignores(access.path())
                        && !context.layout().workspace().startsWith(access.path()))
            .map(context.names()::ofAttributes)
            .filter(Objects::nonNull)
            .map(FileDependency.Owner::of)
            .toList();
      }

      private boolean isOfAnotherModule(Path file) {
        return !context.layout().isMirrored(file)
            && classpath.hasEntry(file)
            && !classpath.isLibrary(file);
      }

      private boolean isInAHome(PathAccess access) {
        Path path = access.path();
        boolean isThere =
            path.startsWith(userHome) || path.startsWith("/home") || path.startsWith("/root");
        String name =
            isThere && (access.wasUsed() || access.wasListed()) ? context.names().of(access) : null;
        return name != null && name.startsWith("/");
      }
    };
  }

  /** Null unless the agent could list them in every JVM. */
  private static @Nullable Set<String> loadedClasses(List<JvmFiles> jvms) throws IOException {
    Set<String> loaded = new HashSet<>();
    for (JvmFiles jvm : jvms) {
      if (!Files.exists(jvm.loadedClasses())) {
        return null;
      }
      loaded.addAll(Files.readAllLines(jvm.loadedClasses(), ISO_8859_1));
    }
    return loaded;
  }

  private boolean searchLoaded(Path file, @Nullable Set<String> loaded, QuestionSearch search)
      throws IOException {
    if (loaded == null || !classpath.hasEntry(file)) {
      return false;
    }
    search.inJar(file, loaded);
    return true;
  }
}

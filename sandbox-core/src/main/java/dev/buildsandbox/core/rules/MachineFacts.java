package dev.buildsandbox.core.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.MachineFact;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.recording.PathNames;
import dev.buildsandbox.core.replay.ObservedView;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Finds the facts about the machine that a step without declarations asked for. No traced call
 * shows such a question, so this goes by the programs that the step ran, and by what the project's
 * own code names, as far as the step used it. It is unsound where only the JDK or a library asks,
 * which they do in every run, as to size their pools.
 */
public final class MachineFacts implements FileTrace.Visitor {
  /** The JDK loads this class when somebody calls getLocalHost. */
  private static final String HOST_LOOKED_UP = "java/net/InetAddress$CachedLocalHost";

  private final Resolution resolved;
  private final ObservedView view;
  private final PathNames names;
  private final boolean runsTests;
  private final Path userHome = Path.of(System.getProperty("user.home", "/root"));
  private final List<Path> ownCode = new ArrayList<>();
  private final List<PathAccess> askedAbout = new ArrayList<>();
  private final Set<MachineProgram> programs = EnumSet.noneOf(MachineProgram.class);
  private final Set<MachineFact> facts = EnumSet.noneOf(MachineFact.class);

  public MachineFacts(Resolution resolved, ObservedView view, PathNames names) {
    this.resolved = resolved;
    this.view = view;
    this.names = names;
    this.runsTests = view.testFiles().jvm().runsTests();
  }

  @Override
  public void visit(PathAccess use) {
    Path path = use.path();
    // On some systems each of these programs is a link to one that does all.
    if (use.wasRun()
        || (use.kind() == PathAccess.Kind.LINK && Directories.parentOf(path).endsWith("bin"))) {
      MachineProgram.named(path.toString()).ifPresent(programs::add);
    }
    if (use.wasReadOrRun() && (runsTests || isCode(use)) && isProjects(path)) {
      ownCode.add(path);
    } else if (runsTests && isInAHome(use)) {
      // Another user's JVM would look into another home, and read no variable for that.
      facts.add(MachineFact.USER);
    }
    if (runsTests
        && use.wasProbed()
        && use.kind() != PathAccess.Kind.MISSING
        && !use.wasChanged()) {
      askedAbout.add(use);
    }
  }

  /**
   * What the step learned: the facts to key, and why its result holds only for the moment at which
   * it ran.
   */
  public record Answers(Set<Dependency> dependencies, Optional<NotCached> obstacle) {}

  private Optional<NotCached> obstacle(Exit exit, Set<Question> asked) {
    if (asked.contains(Question.ALL_PROCESSES)) {
      return Optional.of(NotCached.Mishap.SAW_OTHER_PROCESS);
    }
    if (!resolved.mode().printsResults() || exit.tail().isEmpty()) {
      return Optional.empty();
    }
    return programs.stream()
        .filter(MachineProgram::tellsOfTheMoment)
        .findFirst()
        .map(Words::label)
        .or(() -> asked.contains(Question.MOMENT) ? Optional.of("") : Optional.empty())
        .map(NotCached.AskedAboutTheMoment::new);
  }

  private Set<Question> questionsAsked(Exit exit, Path classList) throws IOException {
    VariableUsage usage = exit.ledger().usage();
    Set<String> loaded =
        runsTests && Files.exists(classList)
            ? new HashSet<>(Files.readAllLines(classList, ISO_8859_1))
            : null;
    Set<Question> questions = Question.usual();
    if (!runsTests || usage.evidenceFor("PATH") == Evidence.UNREAD) {
      questions.remove(Question.SEARCH_PATH);
    }
    if (loaded == null || loaded.contains(HOST_LOOKED_UP)) {
      questions.add(Question.LOCAL_HOST);
    }
    if (resolved.mode().printsResults()) {
      questions.add(Question.MOMENT);
    }
    // A JVM goes through all processes also to find its own children.
    if (exit.trace().has(FileTrace.Event.LISTED_PROCESSES)) {
      questions.add(Question.ALL_PROCESSES);
    }
    programs.forEach(program -> addQuestionsOf(program, questions));

    QuestionSearch search = new QuestionSearch(questions);
    // An archive that is searched whole holds libraries too, as a compiled program does.
    questions.removeIf(question -> question.fact == MachineFact.HOST_NAME);
    QuestionSearch inArchives = new QuestionSearch(questions);
    search.inText(String.join(" ", resolved.command().arguments()));
    for (Path file : ownCode) {
      if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
        continue;
      }
      String head = Octets.startOf(file, 4);
      if (loaded != null && view.testFiles().classpath().contains(file)) {
        search.inJar(file, loaded);
      } else if (head.equals("PK\3\4")) {
        inArchives.inFile(file);
      } else if (!head.equals("\177ELF")) {
        search.inFile(file);
      }
    }

    Set<Question> found = search.found();
    found.addAll(inArchives.found());
    return found;
  }

  /** The file lists the classes that a JVM with tests had loaded, if its agent could write it. */
  public Answers answers(Exit exit, Path classList) throws IOException {
    Set<Question> asked = questionsAsked(exit, classList);
    Set<Dependency> all = new TreeSet<>();
    for (Question question : asked) {
      if (question.fact != null) {
        facts.add(question.fact);
      }
    }
    facts.forEach(fact -> all.add(Dependency.OfMachine.of(fact)));
    if (asked.contains(Question.OWNER_OF_A_FILE)) {
      askedAbout.stream()
          .filter(
              use ->
                  !view.ignores(use.path())
                      && !resolved.layout().workspace().startsWith(use.path()))
          .map(names::ofAttributes)
          .filter(Objects::nonNull)
          .forEach(name -> all.add(Dependency.Owner.of(name)));
    }
    return new Answers(all, obstacle(exit, asked));
  }

  /** Libraries and build tools run hostname and uname unasked, so those have to be named too. */
  private void addQuestionsOf(MachineProgram program, Set<Question> questions) {
    boolean isAnswerUsed = resolved.mode().printsResults();
    switch (program) {
      case NPROC, LSCPU -> facts.add(MachineFact.PROCESSORS);
      case ID, WHOAMI, LOGNAME, GROUPS -> facts.add(MachineFact.USER);
      case HOSTNAME -> {
        questions.add(Question.HOSTNAME_PROGRAM);
        if (isAnswerUsed) {
          facts.add(MachineFact.HOST_NAME);
        }
      }
      case UNAME -> {
        Collections.addAll(questions, Question.UNAME_PROGRAM, Question.UNAME_WITH_HOST);
        if (isAnswerUsed) {
          facts.add(MachineFact.KERNEL);
        }
      }
      default -> {}
    }
  }

  /** A tool reads far more files than tests do, and most of them are its data. */
  private static boolean isCode(PathAccess use) {
    String name = Directories.nameOf(use.path());
    return name.endsWith(".sh")
        || name.endsWith(".py")
        || name.endsWith(".class")
        || name.endsWith(".mk")
        || name.equalsIgnoreCase("makefile")
        || (use.wasRun() && !KnownTool.isKnown(name));
  }

  /** A file of the checkout, or the jar of another module. */
  private boolean isProjects(Path file) {
    return RawPaths.isText(file)
        && (resolved.layout().isMirrored(file)
            ? !view.ignores(file)
                && !file.toString().contains("/node_modules/")
                && !file.toString().contains("/site-packages/")
            : view.testFiles().classpath().contains(file) && !view.testFiles().isLibrary(file));
  }

  private boolean isInAHome(PathAccess use) {
    Path path = use.path();
    boolean isThere =
        path.startsWith(userHome) || path.startsWith("/home") || path.startsWith("/root");
    String name = isThere && (use.wasUsed() || use.wasListed()) ? names.of(use) : null;
    return name != null && name.startsWith("/");
  }
}

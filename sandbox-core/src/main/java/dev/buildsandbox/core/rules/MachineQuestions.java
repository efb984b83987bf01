package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.key.MachineDependency;
import dev.buildsandbox.core.key.MachineFact;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Finds what a step asked about its machine. No traced call shows such a question, so this looks at
 * the programs that the step ran, and at the words in the code that it used.
 */
public final class MachineQuestions implements FileTrace.Visitor {
  /** Searches an archive of code in part. */
  public interface ArchiveSearch {
    /** False if the file is none that it knows. */
    boolean search(Path file, QuestionSearch search) throws IOException;
  }

  private final RuleContext context;
  private final boolean printsResults;
  private final List<Path> code = new ArrayList<>();
  private final Set<MachineProgram> programs = EnumSet.noneOf(MachineProgram.class);
  private final Set<MachineFact> facts = EnumSet.noneOf(MachineFact.class);

  public MachineQuestions(RuleContext context) {
    this.context = context;
    this.printsResults = context.resolved().invocation().printsResults();
  }

  @Override
  public void visit(PathAccess access) {
    Path path = access.path();
    // On some systems each of these programs is a link to one that does all.
    if (access.wasRun()
        || (access.kind() == PathAccess.Kind.LINK && Directories.parentOf(path).endsWith("bin"))) {
      MachineProgram.named(path.toString()).ifPresent(programs::add);
    }
  }

  /** Whether it is a file of the checkout that no package manager has put there. */
  public boolean isProjects(Path file) {
    return RawPaths.isText(file)
        && context.layout().isMirrored(file)
        && !context.world().files().ignores(file)
        && !InstalledPrograms.isInPackage(file, context.layout());
  }

  public void addCode(Path file) {
    code.add(file);
  }

  public void addFact(MachineFact fact) {
    facts.add(fact);
  }

  /**
   * Searches the code for these questions, keys the answers, and returns the questions that were
   * asked.
   */
  public Set<Question> record(
      Set<Question> possible, ArchiveSearch archives, RunRecord.Builder record) throws IOException {
    Set<Question> asked = search(possible, archives);
    for (Question question : asked) {
      if (question.fact != null) {
        facts.add(question.fact);
      }
    }
    record.dependOn(
        context.world().stateOf(facts.stream().map(MachineDependency.OfMachine::of).toList()));
    obstacle(asked).ifPresent(record::notCached);
    return asked;
  }

  private Set<Question> search(Set<Question> possible, ArchiveSearch archives) throws IOException {
    Set<Question> questions = EnumSet.copyOf(possible);
    if (printsResults) {
      questions.add(Question.MOMENT);
    }
    // A JVM goes through all processes also to find its own children.
    if (context.exit().trace().has(FileTrace.Event.LISTED_PROCESSES)) {
      questions.add(Question.ALL_PROCESSES);
    }
    programs.forEach(program -> addQuestionsOf(program, questions));
    QuestionSearch search = new QuestionSearch(questions);
    // An archive that is searched whole holds libraries too, as a compiled program does.
    questions.removeIf(question -> question.fact == MachineFact.HOST_NAME);
    QuestionSearch inArchives = new QuestionSearch(questions);
    search.inText(String.join(" ", context.resolved().invocation().arguments()));
    for (Path file : code) {
      if (!Files.isRegularFile(file) || !Files.isReadable(file) || archives.search(file, search)) {
        continue;
      }
      String head = Octets.startOf(file, 4);
      if (head.equals("PK\3\4")) {
        inArchives.inFile(file);
      } else if (!head.equals("\177ELF")) {
        search.inFile(file);
      }
    }
    Set<Question> found = search.found();
    found.addAll(inArchives.found());
    return found;
  }

  /** Libraries and build tools run hostname and uname unasked, so those have to be named too. */
  private void addQuestionsOf(MachineProgram program, Set<Question> questions) {
    switch (program) {
      case NPROC, LSCPU -> facts.add(MachineFact.PROCESSORS);
      case ID, WHOAMI, LOGNAME, GROUPS -> facts.add(MachineFact.USER);
      case HOSTNAME -> {
        questions.add(Question.HOSTNAME_PROGRAM);
        if (printsResults) {
          facts.add(MachineFact.HOST_NAME);
        }
      }
      case UNAME -> {
        Collections.addAll(questions, Question.UNAME_PROGRAM, Question.UNAME_WITH_HOST);
        if (printsResults) {
          facts.add(MachineFact.KERNEL);
        }
      }
      default -> {}
    }
  }

  private Optional<NotCached> obstacle(Set<Question> asked) {
    if (asked.contains(Question.ALL_PROCESSES)) {
      return Optional.of(NotCached.Mishap.SAW_OTHER_PROCESS);
    }
    if (!printsResults || context.exit().tail().isEmpty()) {
      return Optional.empty();
    }
    return programs.stream()
        .filter(MachineProgram::tellsOfTheMoment)
        .findFirst()
        .map(Words::label)
        .or(() -> asked.contains(Question.MOMENT) ? Optional.of("") : Optional.empty())
        .map(NotCached.AskedAboutTheMoment::new);
  }
}

package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.io.Reader;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Counts a fact about the machine only if the project's own scripts or classes name it, or run a
 * program that tells it. Runtimes and libraries ask in every run, as to size their pools.
 */
public final class MachineFacts implements Inference {
  private final Predicate<PathAccess> isCode;

  public MachineFacts() {
    this(access -> isScript(access) || access.path().toString().endsWith(".class"));
  }

  private MachineFacts(Predicate<PathAccess> isCode) {
    this.isCode = isCode;
  }

  /** For a tool that reads the project's classes, and does not run them. */
  public static MachineFacts inScripts() {
    return new MachineFacts(MachineFacts::isScript);
  }

  @Override
  public String name() {
    return "machine-facts";
  }

  @Override
  public String unsoundIf() {
    return "An output depends on the machine's addresses, or on a fact that only an installed tool asks for.";
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      private final MachineQuestions questions = new MachineQuestions(context);

      @Override
      public void visit(PathAccess access) {
        questions.visit(access);
        if (access.wasReadOrRun() && isCode.test(access) && questions.isProjects(access.path())) {
          questions.addCode(access.path());
        }
      }

      @Override
      public void afterRun(RunRecord.Builder record) throws IOException {
        Set<Question> possible = Question.usual();
        possible.remove(Question.SEARCH_PATH);
        possible.add(Question.LOCAL_HOST);
        questions.record(possible, (file, search) -> false, record);
        context.rules().relyOn(MachineFacts.this);
      }
    };
  }

  /** Most files that a tool reads are its data. */
  private static boolean isScript(PathAccess access) {
    String name = Directories.nameOf(access.path());
    return name.endsWith(".sh")
        || name.endsWith(".py")
        || name.endsWith(".mk")
        || name.equalsIgnoreCase("makefile")
        || (access.wasRun() && !KnownTool.isKnown(name));
  }
}

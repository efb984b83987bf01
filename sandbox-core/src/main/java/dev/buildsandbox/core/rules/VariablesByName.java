package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.VariableDependency;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.trace.PathAccess;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Counts that a variable is set only if a JVM asked for it, so that a terminal, an IDE and CI share
 * results. All names count if it went through them, or started another program, which can do that
 * unseen.
 */
public final class VariablesByName implements Inference {
  /** The C library and its loader look these up without the function that is observed. */
  private static final List<String> OF_THE_C_LIBRARY =
      List.of(
          "DATEMSK",
          "GCONV_PATH",
          "GETCONF_DIR",
          "GLIBC_*",
          "HOSTALIASES",
          "LANG*",
          "LC_*",
          "LD_*",
          "LIBC_*",
          "LOCALDOMAIN",
          "LOCPATH",
          "MALLOC_*",
          "MUSL_*",
          "NIS_*",
          "NLSPATH",
          "OUTPUT_CHARSET",
          "POSIXLY_CORRECT",
          "RESOLV_*",
          "RES_OPTIONS",
          "TMPDIR",
          "TZ*");

  @Override
  public String name() {
    return "variables-by-name";
  }

  @Override
  public String unsoundIf() {
    return "A native library in the JVM goes through the names of all variables, and finds one that was not set before.";
  }

  @Override
  public void addTo(Fingerprint.Builder key) {
    key.withoutVariableNames();
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      private boolean ranAnotherProgram;

      @Override
      public void visit(PathAccess access) {
        ranAnotherProgram |=
            access.wasRun()
                && access.kind() != PathAccess.Kind.LINK
                && !isPartOfAJvm(access.path());
      }

      @Override
      public void afterRun(RunRecord.Builder record) throws IOException {
        boolean allCount = ranAnotherProgram || mayHaveSeenAllNames(context);
        SortedSet<String> asked = new TreeSet<>(OF_THE_C_LIBRARY);
        asked.addAll(context.variables().asked());
        record.dependOn(
            context
                .world()
                .stateOf(
                    List.of(
                        allCount
                            ? VariableDependency.VariableNames.all()
                            : VariableDependency.VariableNames.among(asked))));
        if (!allCount) {
          context.rules().relyOn(VariablesByName.this);
        }
      }
    };
  }

  /**
   * A JVM without the agent reads every value when it is asked for one. A name that cannot be
   * stored as it is counts as any.
   */
  private static boolean mayHaveSeenAllNames(RuleContext context) {
    VariableUsage usage = context.variables();
    SortedSet<String> set = context.resolved().environment().keyedNames();
    return usage.listedNames()
        || !context.exit().trace().isComplete()
        || usage.consumedAmong(set).equals(set)
        || usage.asked().stream()
            .anyMatch(
                name ->
                    !name.matches("[!-)+-~]+")
                        || !context.resolved().secrets().mask(name).equals(name));
  }

  private static boolean isPartOfAJvm(Path program) {
    String name = Directories.nameOf(program);
    return name.startsWith("ld-")
        || ((name.equals("java") || name.equals("jspawnhelper"))
            && Files.isRegularFile(Directories.parentOf(program).resolveSibling("release")));
  }
}

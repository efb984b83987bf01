package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.resolve.Program;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The rules that any work gets. Add a new rule here, unless it is only about one kind of work. */
public final class UsualRules {
  private UsualRules() {}

  public static List<KeyRule> withDeclarations() {
    return forEveryStepAnd(new DeclaredJars(), new PathsInOutputs(), new AnyMachine());
  }

  public static List<KeyRule> withoutDeclarations(
      ToolCaches caches, BashStartupFile startup, PerRunVariables perRun, Program program) {
    List<KeyRule> rules =
        forEveryStepAnd(
            caches,
            startup,
            new FileTimes(),
            new UnenteredBuildDirectory(),
            new PinnedInstalls(),
            new NameLookups(),
            new ServiceDetectors(),
            new PerRunValues(perRun),
            new CheckoutPath(),
            new CopiedArchives(),
            new AboveTheCheckout(),
            new OwnResults(),
            new MachineFacts(),
            new InstalledPrograms());
    if (program.jdk() != null) {
      rules.add(new VariablesByName());
    }
    return rules;
  }

  private static List<KeyRule> forEveryStepAnd(KeyRule... more) {
    List<KeyRule> rules =
        new ArrayList<>(
            List.of(
                new ToolLogs(),
                new DownloadedPermissions(),
                new LoaderLookups(),
                new DirectoryTimes(),
                new ProgramsOnPath()));
    Collections.addAll(rules, more);
    return rules;
  }
}

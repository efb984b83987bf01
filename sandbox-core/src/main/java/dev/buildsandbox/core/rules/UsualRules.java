package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.resolve.Preparation;
import dev.buildsandbox.core.resolve.Resolver;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Undeclared;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The rules that a step gets. */
public final class UsualRules {
  private UsualRules() {}

  public static List<KeyRule> of(Action action, Preparation prepared, Settings settings) {
    List<KeyRule> rules =
        new ArrayList<>(
            List.of(
                new ToolLogs(),
                new DownloadedPermissions(),
                new LoaderLookups(),
                new DirectoryTimes(),
                new ProgramsOnPath()));
    if (!(action.mode() instanceof Undeclared observed)) {
      Collections.addAll(rules, new DeclaredJars(), new PathsInOutputs(), new AnyMachine());
      return rules;
    }
    Layout layout = action.layout();
    Collections.addAll(
        rules,
        new ToolCaches(
            layout, observed.toolCaches(), prepared.environment(), Resolver.realHome(settings)),
        new FileTimes(),
        new UnenteredBuildDirectory(),
        new PinnedInstalls(),
        new ServiceDetectors(),
        new PerRunValues(PerRunVariables.of(settings)),
        new CheckoutPath(),
        new AboveTheCheckout());
    if (observed.testJvm().runsTests()) {
      TestClasspath classpath = new TestClasspath(observed.testJvm().classpath(), layout);
      Collections.addAll(
          rules,
          new TestLibraries(classpath),
          new RebuiltJars(classpath),
          new ClasspathTimes(classpath),
          new OwnHostName(),
          new OwnServers(),
          new AttachListing(),
          new RandomTempNames(
              layout.workspace(), action.command().arguments(), prepared.environment()),
          new PropertyLookups(),
          new MachineFactsInTests(classpath));
    } else {
      Collections.addAll(rules, new OwnResults(), new MachineFacts());
    }
    rules.add(new InstalledPrograms());
    return rules;
  }
}

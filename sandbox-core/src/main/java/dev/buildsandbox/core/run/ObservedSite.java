package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.cache.Exemptions;
import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.SecretSearch;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.observed.NetworkUse;
import dev.buildsandbox.core.observed.OutsideWrites;
import dev.buildsandbox.core.observed.RunTexts;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.recording.Findings;
import dev.buildsandbox.core.recording.PathNames;
import dev.buildsandbox.core.recording.RunRecorder;
import dev.buildsandbox.core.replay.ObservedView;
import dev.buildsandbox.core.replay.WorkspaceRun;
import dev.buildsandbox.core.replay.WorkspaceUses;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.rules.AboveTheCheckout;
import dev.buildsandbox.core.trace.Contact;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.FileTrace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.stream.Stream;

/**
 * The workspace as it is, for a step without declarations. Its trace tells what it found and did
 * there.
 *
 * @param products the paths that its earlier runs made in this checkout
 */
public record ObservedSite(
    Resolution resolved,
    Keys keys,
    ObservedView view,
    Set<String> products,
    Settings settings,
    Path log,
    Reporter reporter)
    implements Site {
  @Override
  public Set<Launch.Watch> watches() {
    return Set.of(Launch.Watch.WORKSPACE);
  }

  @Override
  public Harvest harvest(Exit exit, RunRecorder dependencies, Findings findings)
      throws IOException {
    Optional<String> leftRunning = exit.stragglers().inWords().map(resolved.secrets()::mask);
    if (leftRunning.isPresent()) {
      // Its files may still be changing, so there is no telling what it did.
      return Harvest.of(FileEffects.NOTHING, List.of()).butUncached(leftRunning.get());
    }
    WorkspaceRun account = accountOf(exit, dependencies.names());
    findings.state().addAll(account.found());
    NetworkUse network = NetworkUse.of(resolved.action(), settings, exit.trace(), account.found());
    if (network.obstacle().isPresent()) {
      account = account.butUncached(network.obstacle().get());
    }
    RunTexts portability =
        new RunTexts(resolved, keys.world(), view, PerRunVariables.of(settings), exit.ledger());
    if (account.doubts().isEmpty() && exit.failure().isEmpty()) {
      AboveTheCheckout surroundings =
          new AboveTheCheckout(
              resolved,
              dependencies.names(),
              exit.ledger().usage(),
              keys.world().searches().directories());
      exit.trace()
          .forEach(
              use -> {
                surroundings.visit(use);
                portability.visit(use);
              });
      findings
          .state()
          .addAll(
              keys.world()
                  .stateOf(
                      portability.dependencies(
                          exit.trace(), findings.state(), account.effects().outputs(), log)));
      findings.state().addAll(keys.world().stateOf(surroundings.dependencies()));
    }
    List<Reason> doubts = new ArrayList<>(account.doubts());
    doubts.addAll(
        dependencies.changedDuringRun(findings.state(), name -> false, List.of(), reporter));
    doubts.replaceAll(doubt -> new Reason(doubt.kind(), resolved.secrets().mask(doubt.name())));
    return new Harvest(
        account.effects(),
        doubts,
        account.footprint().with(new Exemptions(portability.keyedBecause(), network.excuse())),
        account.unrestorable(),
        Optional.empty());
  }

  private WorkspaceRun accountOf(Exit exit, PathNames names) throws IOException {
    FileTrace trace = exit.trace();
    WorkspaceUses uses = new WorkspaceUses(view);
    OutsideWrites outside = new OutsideWrites(names);
    trace.forEach(
        use -> {
          uses.visit(use);
          outside.visit(use);
        });
    if (uses.obstacle().isPresent()) {
      return WorkspaceRun.uncached(uses.obstacle().get());
    }
    WorkspaceRun account =
        WorkspaceRun.of(
            uses, trace, keys.world(), products, new Progress(reporter, "collecting outputs"));
    Optional<String> leak = secretIn(account);
    if (leak.isPresent()) {
      return WorkspaceRun.uncached(leak.get());
    }
    return trace
        .contact()
        .map(Contact::describe)
        .or(trace::gap)
        .or(outside::obstacle)
        .or(exit::unrepeatable)
        .map(account::butUncached)
        .orElse(account);
  }

  private Optional<String> secretIn(WorkspaceRun account) throws IOException {
    SortedMap<String, String> leaks =
        OutputChecks.secretsIn(
            resolved.secrets(), resolved.layout().workspace(), account.effects().outputs());
    if (!leaks.isEmpty()) {
      return Optional.of(
          resolved.secrets().mask(leaks.firstKey())
              + " holds the value of the secret "
              + leaks.get(leaks.firstKey()));
    }
    SecretSearch search = resolved.secrets().search();
    return search.isIdle()
        ? Optional.empty()
        : Stream.of(
                account.found().byName(Dependency.Section.FILE).keySet(),
                account.found().byName(Dependency.Section.FILE).values(),
                account.footprint().cleared(),
                account.footprint().provided().keySet(),
                account.effects().removed())
            .flatMap(Collection::stream)
            .map(search::inText)
            .flatMap(Optional::stream)
            .findFirst()
            .map(name -> "it used a path that holds the secret " + name);
  }
}

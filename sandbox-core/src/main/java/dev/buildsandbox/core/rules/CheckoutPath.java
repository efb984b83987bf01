package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.RelocatableRoots;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.recording.Sieve;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Counts the path of the checkout only if a step without declarations read or wrote it, so that
 * another checkout can have its result.
 */
public final class CheckoutPath implements Inference {
  /** A link or a file that names this checkout would lead here from any other. */
  private static final Set<String> CHECKOUT_PATHS =
      Set.of(RelocatableRoots.WORKSPACE, RelocatableRoots.ALIAS);

  private static final List<String> SYSTEM = List.of("usr/", "opt/", "home/", "nix/", "var/");

  @Override
  public String name() {
    return "checkout-path";
  }

  @Override
  public String unsoundIf() {
    return "An output holds only a hash of the path, or a test depends on its name or length.";
  }

  @Override
  public Optional<Sieve> sieve(World world) {
    return Optional.of(Sieve.ofPaths(new HeldRoots(world.roots().all()).textsOf(CHECKOUT_PATHS)));
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      private final HeldRoots roots = new HeldRoots(context.world().roots().all());

      private final String wayToRoot = "../".repeat(context.layout().workspace().getNameCount());

      @Override
      public void visit(PathAccess access) {
        if (context.layout().isMirrored(access.path())) {
          Path found =
              access.kind() == PathAccess.Kind.MISSING ? context.layout().module() : access.path();
          roots.addOwnNamesIn(context.layout().nameOf(found));
        }
      }

      @Override
      public Consumer<String> open(RunText text) {
        return switch (text.role()) {
          case FOUND -> openInput(text);
          case REPLACED -> piece -> roots.inText(text.name(), piece, CHECKOUT_PATHS::contains);
          case INCIDENTAL -> piece -> {};
          case OUTPUT -> openOutput(text);
          case LOG ->
              piece ->
                  roots.inText(
                      text.name(), piece, root -> context.resolved().invocation().printsResults());
        };
      }

      @Override
      public void missText() {
        roots.keepHere();
      }

      @Override
      public void afterTexts(RunRecord.Builder record) throws IOException {
        for (Map.Entry<Dependency, State> state : record.state().states().entrySet()) {
          if (state.getKey() instanceof FileDependency.PathState
              && !(state.getValue() instanceof FileState file && file.isFile())) {
            roots.inText(state.getKey().name(), state.getValue().text(), CHECKOUT_PATHS::contains);
          }
        }
        roots.addTo(record, context.world());
        if (!roots.holdsWorkspace()) {
          context.rules().relyOn(CheckoutPath.this);
        }
      }

      private Consumer<String> openInput(RunText input) {
        // A file of arguments is in the key by its text, with portable paths.
        if (context.resolved().step().confinement().writable().contains(input.file())) {
          return piece -> {};
        }
        return piece ->
            roots.inText(
                input.name(),
                piece,
                root ->
                    CHECKOUT_PATHS.contains(root)
                        && !context.rules().excusePathIn(input.name(), input.file()));
      }

      private Consumer<String> openOutput(RunText output) {
        Path file = output.file();
        if (context.rules().isReport(file)) {
          return piece -> {};
        }
        // In what others wrote, the checkout's name occurs only by chance.
        if (InstalledPrograms.isInPackage(file, context.layout())
            && !Directories.nameOf(file).startsWith(".")) {
          return piece ->
              roots.inText(output.name(), piece, root -> !root.equals(RelocatableRoots.NAME));
        }
        return piece -> {
          roots.inText(
              output.name(),
              piece,
              root ->
                  !root.equals(RelocatableRoots.NAME) || !context.rules().excuseNameOfCheckout());
          if (piece.contains(wayToRoot)
              && SYSTEM.stream().anyMatch(top -> piece.contains(wayToRoot + top))) {
            roots.keepHere();
          }
        };
      }
    };
  }
}

package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.Room;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.image.Image;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.resolve.Resolver;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An action, with the circumstances of one build.
 *
 * @param isConfigured whether its module still has the execution of that id, in any profile
 */
public record ActionContext(
    Action action,
    Settings settings,
    Console console,
    BuildContext build,
    Predicate<String> isConfigured) {
  public Layout layout() {
    return action.layout();
  }

  /** Holds what is known of the action's last run in this checkout. */
  public Path memory() {
    return build.home().actions().resolve(action.slot());
  }

  /** Reused from run to run, by whoever holds the lock. */
  public Path sandboxDirectory() {
    return build.home().sandboxes().resolve(action.slot());
  }

  /** Null on a disk that has no room even for the lock, where nothing can be stored either. */
  public @Nullable ProcessLock lock() throws IOException {
    try {
      return ProcessLock.acquire(build.home().lock(action.slot()), "this action", console);
    } catch (IOException e) {
      if (!Room.isShortAt(build.home().locks())
          && !SandboxException.describe(e).contains(Room.NONE_LEFT)) {
        throw e;
      }
      Room.warn(console, build.home(), Room.NONE_LEFT);
      return null;
    }
  }

  Resolver resolver() {
    return new Resolver(
        action, settings, build.home(), build.index(), build.claims(), build.machine());
  }

  public ActionContext with(Console other) {
    return new ActionContext(action, settings, other, build, isConfigured);
  }

  public ActionContext with(Action other) {
    return new ActionContext(other, settings, console, build, isConfigured);
  }

  /** The logical environment, given the variables of the image if there is one. */
  public LogicalEnvironment environment(@Nullable Image image) {
    return Resolver.environment(action, settings, image);
  }
}

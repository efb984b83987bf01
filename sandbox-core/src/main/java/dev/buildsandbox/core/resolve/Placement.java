package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Isolation;
import dev.buildsandbox.core.isolation.LevelChoice;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.isolation.image.Image;
import dev.buildsandbox.core.isolation.image.ImageStore;
import dev.buildsandbox.core.remote.RemoteSettings;
import dev.buildsandbox.core.step.ImageSpec;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Staging;
import dev.buildsandbox.core.step.Step;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/** Where a command runs. */
public sealed interface Placement extends Closeable {
  /** The name of the place, as the manifest gives it. */
  String label();

  Staging staging();

  /** Whether the command works in the workspace itself. */
  default boolean isInPlace() {
    return this instanceof Local local && local.level().isInPlace();
  }

  /** Whether this machine's kernel refuses the command what it has not declared. */
  default boolean isEnforced() {
    return this instanceof Local local && local.level().isEnforced();
  }

  /** The image before its setup commands. */
  default @Nullable Image image() {
    return null;
  }

  @Override
  default void close() throws IOException {}

  /** The command runs on this machine. */
  sealed interface Local extends Placement {
    Isolation isolation();

    default Level level() {
      return isolation().level();
    }

    @Override
    default String label() {
      return Words.label(level());
    }
  }

  /** The command runs with this machine's own programs. */
  record OnHost(Isolation isolation, Staging staging) implements Local {}

  /** The command runs with an image's programs. The image is not trimmed until this is closed. */
  record InImage(Isolation isolation, Staging staging, ImageSpec spec, ImageStore.Lease lease)
      implements Local {
    @Override
    public Image image() {
      return lease.image();
    }

    /** Names the image as it is after its setup commands. */
    public Digest digest() {
      Digest base = image().digest();
      return spec.setup().isEmpty()
          ? base
          : new Hasher().add("base", base.hex()).addEach("setup", spec.setup()).finish();
    }

    @Override
    public void close() throws IOException {
      lease.close();
    }
  }

  /** The command runs on a worker of the remote executor. */
  record OnWorker(URI executor, RemoteSettings remote) implements Placement {
    @Override
    public String label() {
      return "remote";
    }

    @Override
    public Staging staging() {
      return Staging.COPY;
    }
  }

  static Local choose(
      Step step, Settings settings, Machine machine, ImageStore images, Reporter reporter)
      throws IOException {
    Level level = LevelChoice.choose(step, settings, machine, reporter);
    Staging staging = step.confinement().staging(settings.choice(Setting.STAGING, Staging.class));
    ImageSpec image = step.confinement().image();
    return image == null
        ? new OnHost(machine.isolation(level), level.isInPlace() ? Staging.COPY : staging)
        : new InImage(
            machine.isolation(level), staging, image, images.base(image, settings, reporter));
  }

  /** Places a step in the checkout itself, whatever the settings prefer. */
  static Local inPlace(Settings settings, Machine machine) throws IOException {
    // A wrong value is an error for every step.
    LevelChoice.preference(settings);
    settings.choice(Setting.STAGING, Staging.class);
    return new OnHost(machine.isolation(Level.NONE), Staging.COPY);
  }
}

package dev.buildsandbox.core.key;

import java.util.Optional;
import java.util.stream.Stream;

/** The settings of a key that no user types, each with what the log says when it changes. */
public enum OwnSetting {
  CACHE("cache", Reason.NOT_KEPT),
  FILES("files", "the plugin's way of observing files changed"),
  USER("user", "its last result is not known to be from the same kind of user, root or ordinary"),
  PER_RUN("perRun", "the list of per-run variables changed"),
  PLATFORM("platform", "the operating system or the processor type changed"),
  PLUGIN("plugin", "the version of the plugin that starts it changed"),
  VARIABLES("variables", "the plugin's way of observing variables changed"),
  WORKSPACE("workspace", "the checkout's path changed, and the result depends on it");

  /** The setting's name, as keys and manifests spell it. */
  public final String key;

  final String whenChanged;

  OwnSetting(String key, String whenChanged) {
    this.key = key;
    this.whenChanged = whenChanged;
  }

  static Optional<OwnSetting> named(String key) {
    return Stream.of(values()).filter(setting -> setting.key.equals(key)).findFirst();
  }
}

package dev.buildsandbox.core.isolation.image;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;

/** Stops an image that unpacks to more than the settings allow, and shows progress on the way. */
final class ImageBudget {
  private final Settings settings;
  private final Progress progress;
  private long bytesLeft;
  private long entriesLeft;

  ImageBudget(Settings settings, Reporter reporter) {
    this.settings = settings;
    this.progress = new Progress(reporter, "unpacking the image");
    this.bytesLeft = settings.quantity(Setting.IMAGE_MAX_SIZE);
    this.entriesLeft = settings.quantity(Setting.IMAGE_MAX_ENTRIES);
  }

  void spend(long bytes) {
    bytesLeft -= bytes;
    entriesLeft--;
    if (bytesLeft < 0 || entriesLeft < 0) {
      Setting limit = bytesLeft < 0 ? Setting.IMAGE_MAX_SIZE : Setting.IMAGE_MAX_ENTRIES;
      throw new SandboxException(
          "the image is larger than %s, which is %s. Use a smaller image, or raise that setting."
              .formatted(limit.key(), settings.text(limit)));
    }
    progress.advance(1, bytes);
  }
}

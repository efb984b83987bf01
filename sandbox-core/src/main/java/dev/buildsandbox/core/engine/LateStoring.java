package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestBuilder;
import dev.buildsandbox.core.resolve.Resolution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Stores one step's result while the build goes on, and finishes its manifest afterwards. */
final class LateStoring implements EndedStep.Rest {
  private final StepContext context;
  private final Resolution resolved;
  private final Publication publication;
  private final ManifestBuilder manifest;
  private final Manifest written;
  private final Transcript transcript;
  private final Held held;
  private Optional<String> whyNotStored = Optional.of("storing it ended with an error");

  /** The manifest that was written is the one that the builder gave when the step ended. */
  LateStoring(
      StepContext context,
      Publication publication,
      ManifestBuilder manifest,
      Manifest written,
      Transcript transcript,
      Held held) {
    this.context = context;
    this.resolved = publication.resolved();
    this.publication = publication;
    this.manifest = manifest;
    this.written = written;
    this.transcript = transcript;
    this.held = held;
    transcript.holdBack();
  }

  @Override
  public void store() {
    try (held) {
      KeyedResult made = publication.finish();
      whyNotStored = publication.whyNotStored();
      if (written.isUnfinished()) {
        manifest.produced(made);
      }
      new RunMemory(context.memory()).noteSuccess();
      context.build().trimming().after(context, resolved, written.outcome());
    } catch (IOException | RuntimeException e) {
      String error = resolved.secrets().mask(SandboxException.describe(e));
      whyNotStored = whyNotStored.map(unknown -> error);
      transcript.warn("its result may not be cached: " + error + ". The build is not affected.");
    }
  }

  @Override
  public Manifest tell() {
    transcript.tellHeldBack();
    if (!written.isUnfinished() && whyNotStored.isEmpty()) {
      return written;
    }
    whyNotStored.ifPresent(manifest::notCached);
    Manifest finished = manifest.finish(written.outcome(), "");
    Path file = context.step().manifest();
    try {
      // A later step may have removed the build directory.
      if (Files.exists(file)) {
        context.build().recorder().record(finished, file);
      }
    } catch (IOException e) {
      transcript.warn("its manifest could not be finished: " + SandboxException.describe(e) + ".");
      transcript.tellHeldBack();
    }
    return finished;
  }
}

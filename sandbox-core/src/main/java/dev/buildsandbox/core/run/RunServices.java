package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.isolation.image.ImageStore;
import dev.buildsandbox.core.remote.Remotes;

/** What the runs of one build share. */
public record RunServices(
    SandboxHome home,
    Machine machine,
    ImageStore images,
    Remotes remotes,
    BlobStore blobs,
    BackgroundCommands background,
    long startMillis) {}

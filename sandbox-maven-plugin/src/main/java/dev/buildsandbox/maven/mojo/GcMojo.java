package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.GarbageCollector;
import dev.buildsandbox.core.engine.BuildContext;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.maven.project.BuildModule;
import java.io.IOException;
import org.apache.maven.plugins.annotations.Mojo;

/**
 * Trims all that the plugin keeps in sandbox.home to sandbox.cache.maxSize. -Dsandbox.gc.verify
 * checks every blob too.
 */
@Mojo(name = "gc", aggregator = true, requiresProject = false, threadSafe = true)
public class GcMojo extends SandboxMojo {
  @Override
  void run() throws IOException {
    BuildModule module = module();
    BuildContext host = module.build();
    if (host.home().problem().isPresent()) {
      throw new SandboxException(
          "sandbox.home cannot be used: "
              + host.home().problem().get()
              + ". Set it to a writable directory.");
    }
    long limit = module.settings().quantity(Setting.CACHE_MAX_SIZE);
    boolean verify = module.settings().flag(Setting.GC_VERIFY);
    GarbageCollector.Summary summary =
        new GarbageCollector(host.home(), host.cache()).collect(limit, verify, console());
    getLog()
        .info(
            "%s holds %s of %s, with %s."
                .formatted(
                    host.home().root(),
                    Words.size(summary.bytesAfter()),
                    Words.size(limit),
                    Words.count(summary.resultsKept(), "result")));
    getLog()
        .info(
            "Freed %s: %s, and %s of the sandboxes and images."
                .formatted(
                    Words.size(summary.bytesBefore() - summary.bytesAfter()),
                    Words.count(summary.resultsEvicted(), "result"),
                    summary.directoriesEvicted()));
    if (verify || summary.damaged() > 0) {
      getLog()
          .info(
              (verify ? "Verified every blob. " : "")
                  + "Dropped "
                  + Words.count(summary.damaged(), "damaged file")
                  + ".");
    }
  }
}

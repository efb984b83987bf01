package dev.buildsandbox.core.publish;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.declared.FreshnessCheck;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.DeclaredSite;
import dev.buildsandbox.core.run.SandboxLifecycle;
import dev.buildsandbox.core.run.Site;
import java.io.IOException;

/** Makes the declared outputs hold what a result has, by the rule of who may change a file. */
public record DeclaredDelivery(
    Resolution resolved, Keys keys, OutputTree outputs, RunMemory memory, Reporter reporter)
    implements Delivery {
  @Override
  public Freshness check() throws IOException {
    return new FreshnessCheck(memory, keys, resolved.inputs().keyed(), outputs).check();
  }

  @Override
  public void confirm(Freshness.Fresh fresh) throws IOException {
    outputs.confirm(fresh.decision().orElseThrow(), reporter);
  }

  @Override
  public boolean restore(StoredResult result, OutputTree.Contents contents) throws IOException {
    outputs.publish(result.produced(), contents, reporter);
    return true;
  }

  @Override
  public void deliver(RunRecord run) throws IOException {
    if (resolved.placement().isInPlace()) {
      outputs.claims().claim(resolved.action(), run.produced().outputs(), outputs.inputs());
    } else {
      outputs.publish(run.produced(), run.contents(), reporter);
    }
  }

  @Override
  public Site open(SandboxLifecycle lifecycle, Sandbox sandbox) throws IOException {
    return new DeclaredSite(resolved, keys, sandbox, lifecycle.openOutputArea(outputs), reporter);
  }
}

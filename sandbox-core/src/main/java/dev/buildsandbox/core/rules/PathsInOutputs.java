package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunText;
import java.io.IOException;
import java.io.Reader;

/**
 * Counts the path of a declared step's checkout, sandbox or local repository only if an output
 * holds it.
 */
public final class PathsInOutputs implements Inference {

  @Override
  public String name() {
    return "paths-in-outputs";
  }

  @Override
  public String unsoundIf() {
    return "An output holds only a hash of such a path, or holds it in compressed form.";
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      @Override
      public void afterOutputs(RunRecord.Builder record) throws IOException {
        HeldRoots roots = new HeldRoots(context.world().roots().ofSandbox());
        Workers.forEach(
            record.produced().outputs(),
            output -> {
              String name = context.resolved().secrets().mask(output.path());
              roots.inText(name, Value.of(output.link()).octets());
              if (output.isFile()) {
                new FileText(RunText.OVERLAP, piece -> roots.inText(name, piece))
                    .read(context.sandbox().root().resolve(output.path()));
              }
            });
        roots.addTo(record, context.world());
        context.rules().relyOn(PathsInOutputs.this);
      }
    };
  }
}

package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import java.io.Reader;

/**
 * Takes tests to get the same answers in every run from a server that they have started themselves.
 */
public final class OwnServers implements Inference {

  @Override
  public String name() {
    return "own-servers";
  }

  @Override
  public String unsoundIf() {
    return "Another process talks to that server, and a test depends on it.";
  }

  @Override
  public TracerOptions adjust(TracerOptions options) {
    return options.withOwnServers();
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      @Override
      public void afterOutputs(RunRecord.Builder record) {
        context.rules().relyOn(OwnServers.this);
      }
    };
  }
}

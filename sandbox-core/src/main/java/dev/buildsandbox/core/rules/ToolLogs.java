package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.Reader;
import java.util.List;

/** Ignores the files that npm and the JVM write for themselves in every run. */
public final class ToolLogs implements Inference {
  private static final List<String> PARTS =
      List.of(
          "/.npm/_logs",
          "/.npm/_update-notifier-last-checked",
          "/tmp/hsperfdata_",
          "/tmp/.java_pid",
          "/.attach_pid");

  @Override
  public String name() {
    return "tool-logs";
  }

  @Override
  public String unsoundIf() {
    return "A step reads npm's logs, or the files by which tools find a running JVM.";
  }

  @Override
  public boolean isScratch(PathAccess access) {
    return Words.containsAny(access.path().toString(), PARTS);
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      @Override
      public boolean skips(RunText text) {
        return Words.containsAny(text.file().toString(), PARTS);
      }
    };
  }
}

package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunText;
import java.io.Reader;
import java.util.List;

/**
 * Takes npm, pnpm and yarn to name a CI service's variables only in order to tell which service it
 * is.
 */
public final class ServiceDetectors implements Inference {
  private static final List<String> PROGRAMS = List.of("npm", "npx", "yarn", "pnpm");
  private static final List<String> OWN_FILES =
      List.of(
          "/node_modules/npm/",
          "/nodejs/npm/",
          "/ci-info/",
          "/@sigstore/",
          "/_cacache/",
          "/pnpm/dist/",
          "/pnpm/store/",
          "/yarn/lib/cli.js");

  @Override
  public String name() {
    return "service-detectors";
  }

  @Override
  public String unsoundIf() {
    return "One of them puts the value of a per-run variable into an output in another form, as into a signature.";
  }

  @Override
  public boolean ignoresValuesSeenBy(String program) {
    return PROGRAMS.contains(program.replaceFirst("(-cli)?\\.[cm]?js$", ""));
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      @Override
      public boolean skips(RunText text) {
        boolean isOwn = Words.containsAny(text.file().toString(), OWN_FILES);
        if (isOwn) {
          context.rules().relyOn(ServiceDetectors.this);
        }
        return isOwn;
      }
    };
  }
}

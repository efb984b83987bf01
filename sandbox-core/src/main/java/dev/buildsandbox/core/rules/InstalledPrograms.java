package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.List;

/**
 * Does not search the system's programs, well-known tools and downloaded archives for names and
 * paths. They ask for a variable by name, which is seen, or leave the asking to a script.
 */
public final class InstalledPrograms implements Inference {
  private static final List<String> PACKAGES = List.of("/node_modules/", "/site-packages/");
  private static final List<String> SYSTEM =
      List.of(
          "/usr/bin",
          "/usr/sbin",
          "/usr/lib",
          "/usr/lib64",
          "/usr/libexec",
          "/bin",
          "/lib",
          "/lib64");

  @Override
  public String name() {
    return "installed-programs";
  }

  @Override
  public String unsoundIf() {
    return "Such a program copies all variables, and uses a per-run one without writing its value.";
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      private final boolean mayHaveCopied = RunEvidence.mayHaveCopied(context.variables());

      @Override
      public boolean skips(RunText text) throws IOException {
        boolean isSkipped = isOpaque(text, mayHaveCopied) && !isProjects(text, context.layout());
        if (isSkipped) {
          context.rules().relyOn(InstalledPrograms.this);
        }
        return isSkipped;
      }
    };
  }

  /** Whether the file is the project's own. Plugins put a tool such as node into the checkout. */
  static boolean isProjects(RunText text, Layout layout) throws IOException {
    return layout.isMirrored(text.file())
        && !isInPackage(text.file(), layout)
        && !(text.isNativeProgram() && KnownTool.isKnown(text.file().toString()));
  }

  /** Whether a package manager has put the file there. */
  static boolean isInPackage(Path file, Layout layout) {
    return Words.containsAny("/" + layout.nameOf(file), PACKAGES);
  }

  /** Go copies all variables when a program starts, so that no look-up is seen. */
  static boolean isGoProgram(RunText text) throws IOException {
    return text.isNativeProgram() && text.head().contains("\4\0\0\0Go\0\0");
  }

  private static boolean isOpaque(RunText text, boolean mayHaveCopied) throws IOException {
    Path file = text.file();
    if (text.isNativeProgram()) {
      return !isGoProgram(text)
          && (SYSTEM.stream().anyMatch(file::startsWith) || KnownTool.isKnown(file.toString()));
    }
    return (text.head().startsWith("PK\3\4") || file.endsWith("lib/modules")) && !mayHaveCopied;
  }
}

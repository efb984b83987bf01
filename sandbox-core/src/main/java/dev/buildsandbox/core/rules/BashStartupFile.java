package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.key.VariableDependency;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.Reader;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Counts the file that BASH_ENV names by its content. CircleCI sets that variable, with the id of
 * the job in the file's name.
 */
public final class BashStartupFile implements Inference {
  private static final String VARIABLE = "BASH_ENV";

  /** Empty unless it is a plain path outside the workspace. Bash expands the value. */
  private final Optional<Path> file;

  public BashStartupFile(LogicalEnvironment environment, Layout layout) {
    Variable variable = environment.variables().get(VARIABLE);
    this.file =
        variable != null
                && variable.role() == Role.KEYED
                && variable.value().text().matches("/[\\w./@+-]+")
            ? Optional.of(Directories.real(Path.of(variable.value().text())))
                .filter(path -> !layout.isMirrored(path))
            : Optional.empty();
  }

  @Override
  public String name() {
    return "bash-startup-file";
  }

  @Override
  public String unsoundIf() {
    return "A script uses the name of that file.";
  }

  @Override
  public Optional<String> keyedFormOf(Variable variable, World world) {
    return variable.name().equals(VARIABLE) && file.isPresent()
        ? Optional.of(world.files().at(world.layout().portableName(file.get())).text())
        : Optional.empty();
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      @Override
      public boolean takesOver(PathAccess access) {
        boolean isTheFile =
            access.path().equals(file.orElse(null))
                && !access.triedToWrite()
                && !access.wasListed();
        if (isTheFile) {
          context.usedFiles().add(new VariableDependency.VariableValue(VARIABLE), access);
        }
        return isTheFile;
      }
    };
  }
}

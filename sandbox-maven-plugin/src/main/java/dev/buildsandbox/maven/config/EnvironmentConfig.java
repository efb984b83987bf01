package dev.buildsandbox.maven.config;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Spelling;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.env.Rule;
import dev.buildsandbox.core.env.Source;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.process.EnvironmentScript;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.maven.project.BuildModule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.codehaus.plexus.configuration.PlexusConfiguration;
import org.jspecify.annotations.Nullable;

/** Gathers a step's rules, in the order in which they apply. */
public final class EnvironmentConfig {
  private static final String UNSET_VARIABLE = "${env.";

  private final List<Rule> rules = new ArrayList<>();
  private @Nullable Base base;

  public void addVariables(@Nullable Map<String, @Nullable String> variables) {
    for (Map.Entry<String, @Nullable String> variable :
        requireNonNullElse(variables, Map.<String, @Nullable String>of()).entrySet()) {
      rules.add(
          new Rule.Assign(
              new Variable(
                  variable.getKey(),
                  Value.of(Locales.requireDecoded(requireNonNullElse(variable.getValue(), ""))),
                  Source.SET,
                  "environmentVariables")));
    }
  }

  /** Sources the script in the working directory, or in the module's while that does not exist. */
  public void addScript(@Nullable String script, Path workingDirectory, BuildModule module)
      throws IOException {
    if (script != null) {
      Layout layout = module.layout();
      rules.addAll(
          EnvironmentScript.run(
              layout.resolve(script),
              Files.isDirectory(workingDirectory) ? workingDirectory : layout.module(),
              module.settings().process()));
    }
  }

  public void addRules(List<Rule> more) {
    rules.addAll(more);
  }

  public void addElement(@Nullable PlexusConfiguration environment, Expressions expressions) {
    if (environment == null) {
      return;
    }
    if (!requireNonNullElse(environment.getValue(), "").isBlank()) {
      throw new SandboxException(
          "<environment> holds text, and not rules. Write it like <environment><allow>NAME</allow></environment>.");
    }
    for (PlexusConfiguration element : environment.getChildren()) {
      String text = Locales.requireDecoded(expressions.textOf(element));
      int unset = text.indexOf(UNSET_VARIABLE);
      if (unset >= 0 && text.indexOf('}', unset) > 0) {
        String name = text.substring(unset + UNSET_VARIABLE.length(), text.indexOf('}', unset));
        throw new SandboxException(
            "a <%s> rule uses ${env.%s}, which is not set. To pass the variable on whenever it is, use %s."
                .formatted(element.getName(), name, Words.element("allow", name)));
      }
      if (element.getName().equals("base")) {
        base = Spelling.parse(Base.class, "<base>", text);
      } else {
        rules.add(Rule.parse(element.getName(), text));
      }
    }
  }

  public EnvironmentSpec toSpec() {
    return new EnvironmentSpec(base, rules);
  }
}

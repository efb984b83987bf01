package dev.buildsandbox.core.resolve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.Credentials;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Source;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/** Whether a worker could do what the step asks, given only its inputs and its variables. */
public final class RemoteEligibility {
  /** Each link takes room in the command's one line of shell. */
  private static final int MAX_LINKS = 200;

  private RemoteEligibility() {}

  /** Why it must stay on this machine, as far as its declarations tell. */
  public static Optional<String> obstacleIn(
      Step step, LogicalEnvironment environment, Settings settings, SandboxHome home)
      throws IOException {
    Confinement confinement = step.confinement();

    if (!environment.secretPatterns().isEmpty()) {
      return Optional.of("it has a secret");
    }
    if (!confinement.writable().isEmpty() || !confinement.devices().isEmpty()) {
      return Optional.of("it has <writable> or <devices>");
    }
    if (!confinement.levels().isEmpty() || confinement.namespaceParameter() != null) {
      return Optional.of(
          "it has " + requireNonNullElse(confinement.namespaceParameter(), "<isolation>"));
    }
    if (!Platform.HERE.isUnix() || step.declarations().isOutput("")) {
      return Optional.of("its outputs cannot be named to a worker");
    }
    if (step.environment().base() == Base.INHERIT) {
      return Optional.of("the inherit base would send every variable to the server");
    }
    for (Variable variable : environment.variables().values()) {
      if (variable.source() == Source.TOOLCHAIN) {
        return Optional.of("it uses a toolchain");
      }
      if (Credentials.isLikelyVariable(variable.name())) {
        return Optional.of("it sees " + variable.name() + ", which looks like a credential");
      }
      if (!variable.name().matches("[A-Za-z_]\\w*")
          || !(variable.value().isPrivateDirectory()
              || Arrays.equals(
                  variable.value().bytes(), variable.value().text().getBytes(UTF_8)))) {
        return Optional.of("a worker cannot be given the variable " + variable.name());
      }
    }
    for (Path file : ArgumentPaths.hostFiles(step, settings, home)) {
      if (!file.startsWith(step.layout().localRepository())) {
        return Optional.of("an argument names " + file + ", which a worker does not have");
      }
    }
    return Optional.empty();
  }

  /** Why it must stay on this machine, now that its inputs are known. */
  public static Optional<String> obstacleIn(Step step, Inputs inputs) {
    for (Entry input : inputs.external().snapshot().entries()) {
      if (!Path.of(input.path()).startsWith(step.layout().localRepository())) {
        return Optional.of("the input " + input.path() + " is outside the workspace");
      }
    }
    for (Entry input : inputs.staged().entries()) {
      // Servers refuse an output that exists before the command.
      if (step.declarations().isOutput(input.path())) {
        return Optional.of("the input " + input.path() + " lies among its outputs");
      }
    }
    return inputs.staged().entries().stream()
                .filter(input -> input.kind() == Entry.Kind.LINK)
                .count()
            > MAX_LINKS
        ? Optional.of("more than " + MAX_LINKS + " of its inputs are links")
        : Optional.empty();
  }
}

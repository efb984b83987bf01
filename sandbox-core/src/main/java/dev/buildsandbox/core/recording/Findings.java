package dev.buildsandbox.core.recording;

import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.TraceCoverage;
import dev.buildsandbox.core.trace.Wants;
import java.io.IOException;
import java.util.TreeSet;

/** What a run turned out to depend on, in the state in which it found that. */
public record Findings(ObservedState state, TraceCoverage sight) {
  /** Of a run that nobody watched. */
  public static Findings assumed(Keys keys, Exit exit) throws IOException {
    return new Findings(
        keys.world().stateOf(Dependency.Section.VARIABLE, keys.fingerprint().variables()),
        new TraceCoverage(exit.trace().gap(), new TreeSet<>()));
  }

  public Findings with(Wants wants) {
    return new Findings(state, new TraceCoverage(sight.gap(), sight.undeclared(), wants));
  }
}

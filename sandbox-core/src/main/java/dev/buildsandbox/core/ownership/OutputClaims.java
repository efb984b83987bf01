package dev.buildsandbox.core.ownership;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;

/** Which step of this build produced each file, so that two cannot take turns overwriting it. */
public final class OutputClaims {

  public static final RecordFormat FORMAT = new RecordFormat("claims", 1);
  private static final String DEFERRED = "deferred";

  private final ConcurrentMap<String, List<String>> claims;

  /**
   * @param claims holds only JDK types, so that every copy of the plugin in a build can share it
   */
  public OutputClaims(ConcurrentMap<String, List<String>> claims) {
    this.claims = claims;
  }

  /** A step may replace another's file only if it has it as an input, as a patcher does. */
  public void claim(Step step, List<Entry> outputs, Snapshot inputs) {
    String claimant = step.id().qualified();
    readDeferred();
    RealPaths places = new RealPaths(step.layout());
    for (Entry output : outputs) {
      if (output.isDirectory() || inputs.find(output.path()) != null) {
        continue;
      }
      List<String> claim = List.of(claimant, output.digest().hex());
      String place = places.textOf(output.path());
      List<String> earlier = claims.putIfAbsent(place, claim);

      if (earlier != null && earlier.get(0).equals(claimant)) {
        claims.put(place, claim);
      } else if (earlier != null && !earlier.get(1).equals(claim.get(1))) {
        throw new SandboxException(
            "it produces %s, and so does %s, with other content. Give each its own file, or make the file an input of this step if it is meant to rewrite it."
                .formatted(output.path(), earlier.get(0)));
      }
    }
  }

  /** Writes down what the step has claimed, for a build in which its outputs are not looked at. */
  public void save(Step step, Path file) throws IOException {
    String claimant = step.id().qualified();
    FORMAT.write(
        file,
        rows -> {
          for (Map.Entry<String, List<String>> claim : claims.entrySet()) {
            if (claim.getKey().startsWith("/") && claim.getValue().get(0).equals(claimant)) {
              rows.add("file", claim.getKey(), claim.getValue().get(1));
            }
          }
        });
  }

  /** The file is read only if another step comes to ask. */
  public void defer(Step step, Path saved) {
    synchronized (claims) {
      List<String> waiting = new ArrayList<>(claims.getOrDefault(DEFERRED, List.of()));
      waiting.addAll(List.of(step.id().qualified(), saved.toString()));
      claims.put(DEFERRED, waiting);
    }
  }

  private void readDeferred() {
    synchronized (claims) {
      List<String> waiting = requireNonNullElse(claims.remove(DEFERRED), List.of());
      for (int i = 0; i < waiting.size(); i += 2) {
        String claimant = waiting.get(i);
        Map<String, String> files =
            FORMAT.readIfIntact(Path.of(waiting.get(i + 1)), rows -> rows.pairs("file"));
        requireNonNullElse(files, Map.<String, String>of())
            .forEach((place, digest) -> claims.putIfAbsent(place, List.of(claimant, digest)));
      }
    }
  }

  /** Steps that declare nothing may overwrite any file, as they would without a cache. */
  public void takeOver(Step step, List<Entry> outputs) {
    String root = step.layout().workspace() + "/";
    for (Entry output : outputs) {
      if (!output.isDirectory()) {
        claims.put(root + output.path(), List.of(step.id().qualified(), output.digest().hex()));
      }
    }
  }

  /** Fails if emptying an exclusive output would undo an earlier step of this build. */
  public void requireAlone(Step step) {
    String claimant = step.id().qualified();
    for (Output output : step.declarations().outputs()) {
      // On a second pass, the later steps that add to the directory are still to come.
      if (!output.exclusive()
          || claims.putIfAbsent(
                  "exclusive " + claimant + " " + output.path(), List.of(claimant, ""))
              != null) {
        continue;
      }
      readDeferred();
      String top = RelativePaths.withSlashes(OutputLinks.realPathOf(output, step.layout()));
      for (Map.Entry<String, List<String>> claim : claims.entrySet()) {
        if (RelativePaths.isAtOrBelow(claim.getKey(), top)
            && !claim.getValue().get(0).equals(claimant)) {
          throw output.cannotHold(
              step.layout().nameOf(Path.of(claim.getKey()))
                  + ", which "
                  + claim.getValue().get(0)
                  + " has produced",
              step.layout());
        }
      }
    }
  }

  public boolean isClaimedByAnother(Step step, Path real) {
    readDeferred();
    List<String> claim = claims.get(RelativePaths.withSlashes(real));
    return claim != null && !claim.get(0).equals(step.id().qualified());
  }
}

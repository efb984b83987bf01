package dev.buildsandbox.core.workspace;

import dev.buildsandbox.core.action.Action;
import dev.buildsandbox.core.message.SandboxException;
import dev.buildsandbox.core.tree.Entry;
import dev.buildsandbox.core.tree.Snapshot;
import java.util.List;
import java.util.concurrent.ConcurrentMap;

/** Which action of this build produced each file, so that two cannot take turns overwriting it. */
public final class OutputClaims {
  private final ConcurrentMap<String, List<String>> claims;

  /** The map holds only JDK types, so that every copy of the plugin in a build can share it. */
  public OutputClaims(ConcurrentMap<String, List<String>> claims) {
    this.claims = claims;
  }

  /** An action may replace another's file only if it has it as an input, as a formatter does. */
  public void claim(Action action, List<Entry> outputs, Snapshot inputs) {
    String claimant = action.id().qualified();
    for (Entry output : outputs) {
      if (output.kind() == Entry.Kind.DIRECTORY) {
        continue;
      }
      List<String> claim = List.of(claimant, output.digest().hex());
      List<String> earlier = claims.put(keyOf(action, output.path()), claim);
      if (earlier != null
          && !earlier.get(0).equals(claimant)
          && !earlier.get(1).equals(claim.get(1))
          && inputs.find(output.path()) == null) {
        claims.put(keyOf(action, output.path()), earlier);
        throw new SandboxException(
            "it produces "
                + output.path()
                + ", and so does "
                + earlier.get(0)
                + ", with other content. Give each its own file, or make the file an input of this action if it is meant to rewrite it.");
      }
    }
  }

  boolean isClaimedByAnother(Action action, String path) {
    List<String> claim = claims.get(keyOf(action, path));
    return claim != null && !claim.get(0).equals(action.id().qualified());
  }

  private static String keyOf(Action action, String path) {
    return action.layout().workspace() + "/" + path;
  }
}

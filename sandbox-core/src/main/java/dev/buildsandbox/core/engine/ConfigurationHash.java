package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.files.Umask;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.resolve.Preparation;
import dev.buildsandbox.core.resolve.Resolver;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.TreeMap;
import java.util.TreeSet;

/** A digest of all that a verdict on a step rests on, besides the files that can be watched. */
final class ConfigurationHash {
  private ConfigurationHash() {}

  static Digest of(StepContext context, Preparation prepared) throws IOException {
    Step step = context.step();
    Layout layout = step.layout();
    Fingerprint key = context.beginKey(prepared).build(List.of(), new TreeMap<>(), new TreeSet<>());
    Hasher hasher =
        new Hasher()
            .add(
                "code",
                String.valueOf(ConfigurationHash.class.getResource("ConfigurationHash.class")))
            .add(
                "action",
                step.id().qualified(),
                context.work().getClass().getName(),
                context.policy().getClass().getName(),
                Boolean.toString(prepared.isCacheable()),
                prepared.whyFilesUnobserved().orElse(""),
                prepared.placement().label())
            .add("command", key.command().hex(), step.invocation().name())
            .addPairs("key", key.settings())
            .add(
                "user",
                System.getProperty("user.name", ""),
                Integer.toString(Umask.ofThisProcess().bits()),
                Resolver.realHome(context.settings()).toString());
    context.settings().addTo(hasher);

    hasher.addPairs("property", context.work().properties().states());
    addPaths(
        hasher,
        "layout",
        List.of(
            layout.workspace(),
            layout.workspaceAlias(),
            layout.module(),
            layout.buildDirectory(),
            layout.localRepository()));
    addPaths(hasher, "credentials", layout.credentials());
    addPaths(hasher, "writable", step.confinement().writable());
    addPaths(hasher, "classpath", step.invocation().classpath());
    addPaths(hasher, "implied", prepared.implied());
    addPaths(hasher, "tools", prepared.tools().onHost());
    addPaths(
        hasher,
        "searched",
        SearchPath.directories(
            prepared.environment().textOf("PATH"), step.invocation().workingDirectory()));
    for (List<PathPattern> patterns :
        List.of(step.declarations().inputs(), step.declarations().excludes())) {
      hasher.add("patterns");
      for (PathPattern pattern : patterns) {
        hasher.add("pattern", pattern.text(), pattern.base().toString());
      }
    }
    for (Variable variable : prepared.environment().variables().values()) {
      hasher.add(
          "variable",
          variable.name(),
          variable.role().name(),
          variable.source().name(),
          variable.role() == Role.SECRET
              ? Boolean.toString(
                  variable.value().octets().strip().length() < Secrets.MIN_SEARCH_LENGTH)
              : variable.role() == Role.PASS_THROUGH && !variable.name().equals("PATH")
                  ? ""
                  : variable.value().octets());
    }
    for (String hidden : prepared.environment().hidden()) {
      hasher.add("hidden", hidden, Boolean.toString(step.environment().hidesOnPurpose(hidden)));
    }
    return hasher.finish();
  }

  /** Adds the paths and where they lead, since a link on the way may have changed. */
  private static void addPaths(Hasher hasher, String tag, List<Path> paths) {
    hasher.add(tag);
    for (Path path : paths) {
      hasher.add("path", path.toString(), Directories.real(path).toString());
    }
  }
}

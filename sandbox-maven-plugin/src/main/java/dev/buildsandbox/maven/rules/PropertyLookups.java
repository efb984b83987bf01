package dev.buildsandbox.maven.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.isolation.JvmFiles;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.VariableDependency;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Counts the system properties that tests asked for by name. If they went through the names, only
 * those count. If they went through all values, the properties that are meant for Maven still count
 * only by name.
 */
public final class PropertyLookups implements Inference {

  @Override
  public String name() {
    return "property-lookups";
  }

  @Override
  public String unsoundIf() {
    return "A test takes a property such as `maven.repo.local` from a copy of all properties.";
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      @Override
      public void afterRun(RunRecord.Builder record) throws IOException {
        record.dependOn(context.world().stateOf(properties(context)));
        context.rules().relyOn(PropertyLookups.this);
      }
    };
  }

  /** Without the agent's list of look-ups, all count. */
  private static List<Dependency> properties(RuleContext context) throws IOException {

    Set<String> lookups = new TreeSet<>();
    for (JvmFiles jvm : context.sandbox().directory().jvms()) {
      Path file = jvm.properties();
      lookups.addAll(
          Words.split(
              Files.exists(file) ? new String(Files.readAllBytes(file), UTF_8) : "*", "\n"));
    }
    List<Dependency> all = new ArrayList<>();
    for (String line : lookups) {
      if (line.startsWith("=")) {
        all.add(propertyCalled(line.substring(1), context));

      } else if (line.equals("#")) {
        all.add(VariableDependency.Property.names());
      } else {
        all.add(VariableDependency.Property.names());
        context
            .world()
            .properties()
            .listed()
            .forEach(name -> all.add(VariableDependency.Property.named(name)));
      }
    }
    return all;
  }

  /** A library may look up a whole placeholder, with the password that is its default. */
  private static Dependency propertyCalled(String name, RuleContext context) {
    return context.world().properties().states().containsKey(name)
            || context.resolved().secrets().mask(name).equals(name)
        ? VariableDependency.Property.named(name)
        : VariableDependency.Property.withSecretName(name);
  }
}

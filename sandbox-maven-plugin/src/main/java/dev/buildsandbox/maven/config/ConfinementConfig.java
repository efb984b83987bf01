package dev.buildsandbox.maven.config;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.ImageSpec;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Option;
import dev.buildsandbox.core.step.Staging;
import dev.buildsandbox.maven.project.Artifacts;
import dev.buildsandbox.maven.project.BuildModule;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.codehaus.plexus.configuration.PlexusConfiguration;
import org.jspecify.annotations.Nullable;

/** The parameters that shape a step's sandbox. Null stands for one that is absent. */
public record ConfinementConfig(
    @Nullable String isolation,
    @Nullable String staging,
    @Nullable List<@Nullable String> writable,
    @Nullable List<@Nullable String> masked,
    @Nullable List<@Nullable String> devices,
    Map<Option, String> options,
    @Nullable PlexusConfiguration image) {
  private static final String ARTIFACT = "mvn:";

  public Confinement toConfinement(BuildModule module, Expressions expressions) {
    return new Confinement(
        Typed.choices(Level.class, "isolation", isolation),
        Typed.choices(Staging.class, "staging", staging),
        Typed.paths("writable", writable, module),
        Typed.paths("masked", masked, module),
        Typed.paths("devices", devices, module),
        options,
        image == null ? null : toImage(image, module, expressions));
  }

  private static ImageSpec toImage(
      PlexusConfiguration element, BuildModule module, Expressions expressions) {
    Expressions.requireChildren(element, List.of("source", "sha256", "setup"));
    String source = expressions.textOf(element.getChild("source")).strip();
    String checksum =
        expressions.textOf(element.getChild("sha256")).strip().toLowerCase(Locale.ROOT);
    if (source.isEmpty()) {
      throw new SandboxException(
          "<image> has no <source>. Write it like <image><source>rootfs.tar.gz</source></image>.");
    }
    if (!checksum.matches("((sha256:)?[0-9a-f]{64})?")) {
      throw new SandboxException(
          "<sha256> holds '"
              + checksum
              + "'. Give the 64 hexadecimal digits that sha256sum prints.");
    }
    String located =
        ImageSpec.isUrl(source)
            ? source
            : source.startsWith(ARTIFACT)
                ? new Artifacts(module.session(), module.project())
                    .one(source.substring(ARTIFACT.length()))
                    .toString()
                : module.layout().resolve(module.settings().expandHome(source)).toString();
    PlexusConfiguration setup = element.getChild("setup");
    return new ImageSpec(
        located,
        checksum.isEmpty() ? null : Digest.parse(checksum),
        (setup.getChildCount() > 0 ? Stream.of(setup.getChildren()) : Stream.of(setup))
            .map(expressions::textOf)
            .filter(command -> !command.isBlank())
            .toList());
  }
}

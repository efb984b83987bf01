package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.isolation.Masks;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.step.Step;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The paths that a command's arguments name. */
public final class ArgumentPaths {
  private ArgumentPaths() {}

  /**
   * A whole argument, or what follows {@code --option=}, {@code -X} or {@code @}, or one item of a
   * list.
   */
  public static Set<String> in(List<String> arguments) {
    Set<String> texts = new LinkedHashSet<>();
    for (String argument : arguments) {
      List<String> forms =
          new ArrayList<>(
              List.of(
                  argument,
                  argument.substring(argument.indexOf('=') + 1),
                  argument.substring(argument.lastIndexOf('=') + 1)));
      if (argument.startsWith("@")) {
        forms.add(argument.substring(1));
      }
      if (argument.startsWith("-") && argument.length() > 2) {
        forms.add(argument.substring(2));
      }
      Collections.addAll(texts, argument.split("[=,:]", -1));
      for (String form : forms) {
        texts.add(form);
        Collections.addAll(texts, form.split(File.pathSeparator, -1));
      }
    }
    texts.remove("");
    return texts;
  }

  /** The regular files outside the workspace among them, unless they are masked or may change. */
  static List<Path> hostFiles(Step step, Settings settings, SandboxHome home) throws IOException {
    Set<Path> classpath = new HashSet<>(step.invocation().classpath());
    List<Path> files = new ArrayList<>();
    for (String text : in(step.invocation().arguments())) {
      Path path =
          Entry.isAbsolute(text) && new File(text).isFile() ? step.layout().resolve(text) : null;
      if (path != null
          && !step.layout().isMirrored(path)
          && !classpath.contains(path)
          && Files.isReadable(path)) {
        files.add(path);
      }
    }
    if (!files.isEmpty()) {
      List<Path> closed = new ArrayList<>(Masks.of(step, settings, home));
      closed.addAll(List.of(Path.of("/proc"), Path.of("/sys"), Path.of("/dev")));
      closed.addAll(step.confinement().writable());
      files.removeIf(
          file ->
              Sandbox.isBelowAny(file, closed)
                  || Sandbox.isBelowAny(Directories.real(file), closed));
    }
    return files;
  }
}

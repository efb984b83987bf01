package dev.buildsandbox.core.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A step's name.
 *
 * @param module such as {@code com.example:app}
 */
public record StepId(String module, String execution) {
  /** Undoes {@link #qualified}. */
  public static StepId parse(String qualified) {
    int end = qualified.indexOf(':', qualified.indexOf(':') + 1);
    return new StepId(qualified.substring(0, end), qualified.substring(end + 1));
  }

  /** Names one of several processes that an execution of another plugin starts. */
  public StepId withPart(String part) {
    return new StepId(module, execution + "#" + part);
  }

  public StepId withoutPart() {
    return new StepId(module, execution.split("#", 2)[0]);
  }

  /** Whether a setting means it by this name. An execution's name stands for all of its parts. */
  public boolean isCalled(String name) {
    return Stream.of(this, withoutPart())
        .anyMatch(id -> List.of(id.execution, id.shortName(), id.qualified()).contains(name));
  }

  public String qualified() {
    return module + ":" + execution;
  }

  /** The name that {@code sandbox.action} takes. */
  public String shortName() {
    return module.substring(module.indexOf(':') + 1) + ":" + execution;
  }

  /** An execution id may hold any character, and a file's name may not. */
  public String fileName() {
    StringBuilder name = new StringBuilder();
    for (byte octet : execution.getBytes(UTF_8)) {
      boolean plain = octet >= ' ' && "/\\:*?\"<>|%".indexOf(octet) < 0;
      name.append(plain ? String.valueOf((char) octet) : "%" + HexFormat.of().toHexDigits(octet));
    }
    return name.toString();
  }

  /** Undoes {@link #fileName}. */
  public static String executionOf(String fileName) {
    return fileName.indexOf('%') < 0
        ? fileName
        : URLDecoder.decode(
            fileName.replace("+", "%2b").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
  }

  public Path manifestIn(Path buildDirectory) {
    return buildDirectory.resolve(Layout.MANIFESTS).resolve(fileName() + ".json");
  }

  // Written out for the same reason as in Digest.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StepId id && qualified().equals(id.qualified());
  }

  @Override
  public int hashCode() {
    return qualified().hashCode();
  }
}

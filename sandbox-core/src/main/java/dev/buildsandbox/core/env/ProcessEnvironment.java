package dev.buildsandbox.core.env;

import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Words;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.Map;

/** The variables of this process, as the bytes that it was given. */
public final class ProcessEnvironment {
  private ProcessEnvironment() {}

  public static Map<String, Value> read() {
    Map<String, Value> raw =
        parse(Platform.HERE.isLinux() ? Octets.ofKernelFile("/proc/self/environ") : "");
    Map<String, Value> variables = new HashMap<>();
    // The JVM's view decides, because a build daemon replaces it for each build.
    for (Map.Entry<String, String> variable : System.getenv().entrySet()) {
      Value bytes = raw.get(variable.getKey());
      boolean same =
          bytes != null
              && (decodesTo(bytes, Charset.defaultCharset(), variable.getValue())
                  || decodesTo(bytes, Locales.NATIVE, variable.getValue()));
      variables.put(
          variable.getKey(), bytes != null && same ? bytes : Value.of(variable.getValue()));
    }
    return variables;
  }

  /** Parses NUL-terminated {@code NAME=value} entries. */
  public static Map<String, Value> parse(String octets) {
    Map<String, Value> variables = new HashMap<>();
    for (String entry : Words.split(octets, "\0")) {
      int equals = entry.indexOf('=');
      if (equals > 0) {
        variables.putIfAbsent(
            new Value(entry.substring(0, equals)).text(), new Value(entry.substring(equals + 1)));
      }
    }
    return variables;
  }

  private static boolean decodesTo(Value value, Charset charset, String text) {
    return new String(value.bytes(), charset).equals(text);
  }
}

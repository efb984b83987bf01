package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.maven.adapter.Adapter;
import java.lang.reflect.Method;

/** Reads the parameters of Surefire's Mojo, whose class is not ours to link against. */
final class MojoParameters {
  static final String UNKNOWN = "unknown";

  private MojoParameters() {}

  /** The result of the getter as a text, or "unknown" in a release that lacks it. */
  static String get(Adapter.Starter starter, String getter) {
    for (Class<?> type = starter.mojo().getClass(); type != null; type = type.getSuperclass()) {
      try {
        Method method = type.getDeclaredMethod(getter);
        method.setAccessible(true);
        return String.valueOf(method.invoke(starter.mojo()));
      } catch (ReflectiveOperationException e) {
        // A class above it may have the method.
      }
    }
    return UNKNOWN;
  }
}

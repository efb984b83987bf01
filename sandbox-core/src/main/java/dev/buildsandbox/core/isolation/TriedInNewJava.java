package dev.buildsandbox.core.isolation;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.jar.JarFile;

/** The program of {@link AgentTrial}. It is alone in its jar, and so uses only the JDK. */
public final class TriedInNewJava {
  static final String PROPERTY = "tried.property";
  static final String ENTRY = "tried.txt";
  static final String MISSING_VARIABLE = "TRIED_AND_MISSING";

  private TriedInNewJava() {}

  /**
   * With an argument, it goes through all variables, properties and entries. Otherwise it asks for
   * one of each.
   */
  public static void main(String[] arguments) throws IOException {
    List<Object> learnt = new ArrayList<>();
    try (JarFile jar = new JarFile(System.getProperty("java.class.path"))) {
      if (arguments.length > 0) {
        learnt.addAll(System.getenv().values());
        learnt.addAll(System.getProperties().values());
        learnt.addAll(Collections.list(jar.entries()));
      } else {
        Collections.addAll(
            learnt,
            System.getenv("READ"),
            System.getenv(MISSING_VARIABLE),
            System.getProperty(PROPERTY),
            TriedInNewJava.class.getResource("/" + ENTRY));
      }
    }
    System.exit(learnt.contains("yes") ? 0 : 1);
  }
}

package dev.buildsandbox.maven.surefire;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;

/** Does one thing with one of this JVM's maps, and prints what that shows of WANTED. */
final class MapUse {
  private static final String NAME = "WANTED";

  private MapUse() {}

  public static void main(String[] arguments) throws Exception {
    System.out.print(use(MapContracts.named(arguments[0]), arguments[1]));
  }

  private static Object use(Map<String, String> map, String operation) throws Exception {
    Properties system = System.getProperties();
    return switch (operation) {
      case "remove" -> map.remove(NAME);
      case "merge" -> map.merge(NAME, "", String::concat);
      case "values" -> map.values().toString().contains("first") ? "first" : "second";
      case "clone" -> {
        System.setProperties((Properties) system.clone());
        yield System.getProperty(NAME);
      }
      case "defaults" -> {
        System.setProperties(new Properties(system));
        yield System.getProperty(NAME);
      }
      case "restore" -> {
        Map<String, String> saved = new HashMap<>(map);
        map.clear();
        map.putAll(saved);
        yield map.get(NAME);
      }
      case "serialize" -> {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
          out.writeObject(map);
        }
        yield ((Properties)
                new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject())
            .get(NAME);
      }
      case "fullDisk" -> {
        new ProcessBuilder("prlimit", "--fsize=0", "--pid=" + ProcessHandle.current().pid())
            .start()
            .waitFor();
        yield map.get(NAME);
      }
      default -> throw new IllegalArgumentException(operation);
    };
  }
}

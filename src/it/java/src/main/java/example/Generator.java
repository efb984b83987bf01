package example;

import java.nio.file.Files;
import java.nio.file.Path;

public class Generator {
  public static void main(String[] arguments) throws Exception {
    String value = System.getenv("FLAVOUR") + System.getProperty("answer");
    Files.writeString(
        Path.of(arguments[0], "Constants.java"),
        "class Constants { String value = \"" + value + "\"; }");
  }
}

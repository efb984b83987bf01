package dev.buildsandbox.maven.surefire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** Leaves a file behind in each way that its arguments name. */
public final class LeftoverProbe {
  private static final Path LOG = Path.of("target/logs/test.log");

  private LeftoverProbe() {}

  public static void main(String[] uses) throws IOException {
    for (String use : uses) {
      switch (use) {
        case "append" -> {
          LOG.getParent().toFile().mkdirs();
          try (OutputStream out = new FileOutputStream(LOG.toFile(), true)) {
            out.write("line\n".getBytes(UTF_8));
          }
        }
        case "overwrite" ->
            Files.writeString(
                LOG.toFile().getCanonicalFile().toPath(), UUID.randomUUID().toString());
        case "read" -> Files.readAllBytes(LOG);
        case "measure" -> Files.size(LOG);
        case "lookFor" -> System.out.println(Files.exists(LOG));
        case "rename" ->
            Files.move(LOG, LOG.resolveSibling("old.log"), StandardCopyOption.REPLACE_EXISTING);
        case "appendOnlyIfThere" -> Files.writeString(LOG, "line\n", StandardOpenOption.APPEND);
        case "random" ->
            Files.createFile(
                Files.createDirectories(Path.of("target/ids")).resolve(UUID.randomUUID() + ".txt"));
        case "fixed" -> Files.writeString(Path.of("target/ids/index"), "");
        case "count" -> System.out.println(new File("target/ids").list().length);
        default -> throw new IllegalArgumentException(use);
      }
    }
  }
}

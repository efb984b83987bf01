package dev.buildsandbox.maven.surefire;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Directories;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterOutputStream;

/**
 * JaCoCo's data. Its agent appends to a file that other runs share, so it is given one of its own,
 * and what it writes there is appended afterwards, on a hit too.
 */
record Coverage(Path own, Path shared, boolean appends) {
  private static final Pattern AGENT = Pattern.compile("-javaagent:([^=]+)(?:=(.*))?");

  /** The package has a suffix that differs in each release. */
  private static final Pattern PREMAIN = Pattern.compile("org\\.jacoco\\.agent\\.rt\\..*PreMain");

  /** Changes the agent's option among the JVM's, if there is one that writes to a file. */
  static Optional<Coverage> divert(List<String> options, Path directory, Path own) {
    for (int i = 0; i < options.size(); i++) {
      Matcher agent = AGENT.matcher(options.get(i));
      if (!agent.matches() || !isJacoco(directory.resolve(agent.group(1)))) {
        continue;
      }
      Map<String, String> values = new LinkedHashMap<>();
      for (String pair : requireNonNullElse(agent.group(2), "").split(",(?=[\\w-]+=)", -1)) {
        if (pair.indexOf('=') > 0) {
          values.put(pair.substring(0, pair.indexOf('=')), pair.substring(pair.indexOf('=') + 1));
        }
      }
      if (!values.getOrDefault("output", "file").equals("file")) {
        return Optional.empty();
      }
      Path shared =
          directory.resolve(
              requireNonNullElse(values.put("destfile", own.toString()), "jacoco.exec"));
      // For its own id, the agent would ask the name service about this machine.
      values.putIfAbsent("sessionid", "tests-" + Long.toHexString(System.nanoTime()));
      StringJoiner option = new StringJoiner(",", "-javaagent:" + agent.group(1) + "=", "");
      values.forEach((name, value) -> option.add(name + "=" + value));
      options.set(i, option.toString());
      return Optional.of(
          new Coverage(own, shared, Boolean.parseBoolean(values.getOrDefault("append", "true"))));
    }
    return Optional.empty();
  }

  private static boolean isJacoco(Path agent) {
    try (JarFile jar = new JarFile(agent.toFile(), false)) {
      Manifest manifest = jar.getManifest();
      String premain =
          manifest == null ? null : manifest.getMainAttributes().getValue("Premain-Class");
      return premain != null && PREMAIN.matcher(premain).matches();
    } catch (IOException e) {
      // The JVM will say what is wrong with it.
      return false;
    }
  }

  /**
   * Delivers what the run has written, and returns it as one line of text. Empty if it wrote no
   * file.
   */
  Optional<String> collect() throws IOException {
    if (!Files.exists(own)) {
      return Optional.empty();
    }
    byte[] data = Files.readAllBytes(own);
    Files.delete(own);
    deliver(data);
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new DeflaterOutputStream(Base64.getEncoder().wrap(packed))) {
      out.write(data);
    }
    return Optional.of(packed.toString(US_ASCII));
  }

  void restore(String line) throws IOException {
    ByteArrayOutputStream data = new ByteArrayOutputStream();
    try (OutputStream out = new InflaterOutputStream(data)) {
      out.write(Base64.getDecoder().decode(line));
    }
    deliver(data.toByteArray());
  }

  /** Appends the data under the agent's own lock, which one JVM can hold only once. */
  private void deliver(byte[] data) throws IOException {
    Files.createDirectories(Directories.parentOf(shared));
    synchronized (Coverage.class) {
      try (FileOutputStream out = new FileOutputStream(shared.toFile(), appends);
          FileLock lock = out.getChannel().lock()) {
        out.write(data);
      }
    }
  }
}

package dev.buildsandbox.maven.surefire;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.Instrumentation;
import java.net.JarURLConnection;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ServiceLoader;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.zip.ZipFile;

/**
 * Uses the last jar on its class path in the way that its argument names. It is a Java agent too.
 */
public final class JarProbe {
  private static Instrumentation instrumentation;

  private JarProbe() {}

  public static void premain(String options, Instrumentation given) {
    instrumentation = given;
  }

  public static void main(String[] use) throws Exception {
    String classpath = System.getProperty("java.class.path");
    File jar = new File(classpath.substring(classpath.lastIndexOf(':') + 1));
    ClassLoader loader = ClassLoader.getSystemClassLoader();
    if (use[0].equals("retransform")) {
      instrumentation.retransformClasses(ZipFile.class, JarFile.class);
    }
    Class<?> used = Class.forName("shop.Used");
    System.out.println(
        switch (use[0]) {
          case "missClass" -> loader.getResource("shop/Later.class");
          case "missDirectory" -> loader.getResource("extra/deep/thing.txt");
          case "services" -> ServiceLoader.load(Runnable.class).findFirst();
          case "resource" -> loader.getResourceAsStream("git.properties").read();
          case "version" -> used.getPackage().getImplementationVersion();
          case "manifestAsStream" -> loader.getResourceAsStream(JarFile.MANIFEST_NAME).read();
          case "manifestByUrl" ->
              ((JarURLConnection) used.getResource("Used.class").openConnection()).getManifest();
          case "attribute", "list", "checksums", "readListed", "comment", "closed" ->
              askOpenJar(use[0], jar);
          case "length" -> jar.length();
          case "size" -> Files.size(jar.toPath());
          case "bytes" -> Files.readAllBytes(jar.toPath()).length;
          case "zipfs" -> Files.exists(FileSystems.newFileSystem(jar.toPath()).getPath("shop"));
          case "link" -> Files.size(Files.createLink(Path.of("linked"), jar.toPath())) < 0;
          case "stat" -> new ProcessBuilder("stat", jar.getPath()).start().waitFor();
          case "descriptor" -> readThroughDescriptor(jar.toPath());
          default -> "";
        });
  }

  private static Object askOpenJar(String use, File file) throws IOException {
    try (JarFile jar = new JarFile(file)) {
      return switch (use) {
        case "attribute" ->
            String.valueOf(jar.getManifest().getMainAttributes().getValue("build-time"));
        case "list" -> jar.stream().map(JarEntry::getName).toList();
        case "checksums" -> jar.stream().map(JarEntry::getCrc).toList();
        case "readListed" ->
            jar.getInputStream(
                    jar.stream()
                        .filter(entry -> entry.getName().contains("Unused"))
                        .findFirst()
                        .orElseThrow())
                .read();
        case "comment" -> String.valueOf(jar.getComment());
        default -> failureAfterClosing(jar);
      };
    }
  }

  private static String failureAfterClosing(JarFile jar) throws IOException {
    jar.close();
    try {
      return String.valueOf(jar.getEntry("any"));
    } catch (IllegalStateException e) {
      return e.getMessage();
    }
  }

  private static int readThroughDescriptor(Path jar) throws IOException {
    for (int number = 3; ; number++) {
      Path descriptor = Path.of("/proc/self/fd/" + number);
      if (Files.isSymbolicLink(descriptor) && Files.readSymbolicLink(descriptor).equals(jar)) {
        try (InputStream in = new FileInputStream(descriptor.toFile())) {
          return in.read();
        }
      }
    }
  }
}

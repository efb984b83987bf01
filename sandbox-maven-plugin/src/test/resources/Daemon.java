import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.maven.cli.MavenCli;
import org.codehaus.plexus.classworlds.ClassWorld;

/** Builds the project in the working directory again and again, in one JVM. Usage: COUNT WORD... */
final class Daemon {
  public static void main(String[] arguments) throws Exception {
    int count = Integer.parseInt(arguments[0]);
    // With a new one for each build, Maven's own class loaders would pile up.
    ClassWorld world =
        new ClassWorld("plexus.core", Thread.currentThread().getContextClassLoader());
    for (int build = 1; build <= count; build++) {
      List<String> words = new ArrayList<>(List.of(arguments).subList(1, arguments.length));
      words.addAll(
          List.of("-Dsandbox.env.WORD=" + build % 7, "-Dsandbox.force=" + (build % 3 == 0)));
      PrintStream log = new PrintStream(Files.newOutputStream(Path.of("build.log")));
      int status =
          new MavenCli(world)
              .doMain(words.toArray(new String[0]), System.getProperty("user.dir"), log, log);
      log.close();
      if (status != 0 || !Files.readString(Path.of("target/out")).equals(build % 7 + "\n")) {
        throw new AssertionError(Files.readString(Path.of("build.log")));
      }
      if (build == count / 2 || build == count) {
        // Idle connections and pools end their threads within seconds.
        Thread.sleep(7000);
        System.gc();
        long threads =
            Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().matches("(sandbox|grpc).*"))
                .count();
        System.out.printf(
            "listeners %d threads %d processes %d heap %d%n",
            listeners(),
            threads,
            ProcessHandle.current().descendants().count(),
            (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory()) / 1024);
      }
    }
  }

  /** Each stands for a seccomp filter that this JVM still answers for. */
  private static long listeners() {
    return Stream.of(new File("/proc/self/fd").listFiles()).filter(Daemon::isListener).count();
  }

  private static boolean isListener(File descriptor) {
    try {
      return Files.readSymbolicLink(descriptor.toPath()).toString().contains("seccomp");
    } catch (IOException closed) {
      return false;
    }
  }
}

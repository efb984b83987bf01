import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipFile;

/** Fails unless the jar has every native helper. An ordinary build makes only those that it can. */
public final class RequireHelpers {
  private RequireHelpers() {}

  public static void main(String[] arguments) throws IOException {
    List<String> missing = new ArrayList<>();
    try (ZipFile jar = new ZipFile(arguments[0])) {
      for (String platform : List.of("linux-x86_64/", "linux-aarch64/")) {
        for (String helper :
            List.of(
                "launcher",
                "observer.so",
                "jvm-agent.so",
                "fork-hook.so",
                "thread-watch.so",
                "id")) {
          if (jar.getEntry("dev/buildsandbox/core/process/" + platform + helper) == null) {
            missing.add(platform + helper);
          }
        }
      }
    }
    if (!missing.isEmpty()) {
      System.err.println(
          "The jar lacks "
              + String.join(", ", missing)
              + ". Release on Linux, with a full JDK and gcc for both architectures. On Debian x86_64: apt-get install gcc libc6-dev gcc-aarch64-linux-gnu libc6-dev-arm64-cross.");
      System.exit(1);
    }
    System.out.println("The jar has the native helpers for x86_64 and aarch64.");
  }
}

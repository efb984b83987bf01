package dev.buildsandbox.core.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Workers;
import java.io.IOException;
import java.io.Serializable;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Two copies of a project with two modules, of which only one has the plugin. Their tests print
 * what they have learnt, so a stale result shows even where both would pass.
 */
public final class TwinProjects implements AutoCloseable {
  private static final String ONLY_RANDOM_FILES_DIFFER =
      "second run differs from the first:(\\n  \\w+/target/id\\d+: only in the \\w+ run)+\\nThe build";

  public static final List<String> MODULES = List.of("base", "user");

  /**
   * One build.
   *
   * @param prefix what gives a program the user and the machine of this build
   * @param home the sandbox.home, or null for a build without the plugin
   */
  public record Build(
      String root,
      List<String> prefix,
      Map<String, String> variables,
      Map<String, String> properties,
      String home)
      implements Serializable {}

  /** What the tests printed and how they ended, and how many modules' tests did not run. */
  public record Verdict(List<String> lines, int hits, String log) implements Serializable {
    public static Verdict of(boolean passed, int hits, String log) {
      List<String> lines =
          new ArrayList<>(
              log.lines()
                  .filter(line -> line.matches("learnt .*|.*Tests run: .*Skipped: \\d+"))
                  .toList());
      lines.add(passed ? "passed" : "failed");
      return new Verdict(lines, hits, log);
    }

    public boolean passed() {
      return lines.contains("passed");
    }
  }

  /** Compiles and tests the modules in order, up to the first that fails. */
  public interface Tool {
    Verdict build(Build build) throws Exception;
  }

  private static final String IMPORTS =
      "import java.net.*; import java.nio.file.*; import java.nio.file.attribute.*; import java.util.*; ";

  private static final String LEARNER =
      """
      public class Learner { public static void learn() throws Exception {
        List<String> learnt = new ArrayList<>();
        for (String name : Files.readAllLines(Path.of("asked"))) {
          learnt.add(name.toLowerCase() + " " + Class.forName("Ask_" + name).getMethod("get").invoke(null));
        }
        System.out.println("learnt " + learnt);
        if (learnt.toString().contains(" bad")) { throw new AssertionError(); }
      } }""";

  private static final String PORTS =
      """
      class Ports {
        static String ask(int port) throws Exception {
          try (Socket server = new Socket("127.0.0.1", port)) { return new String(server.getInputStream().readAllBytes()); }
          catch (ConnectException e) { return take(port); }
        }
        static String take(int port) throws Exception {
          try (ServerSocket own = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) { return "good"; }
          catch (BindException e) { return "fine"; }
        }
      }""";

  public final Map<String, String> properties = new TreeMap<>();

  private final Tool tool;
  private final Path base;
  private final Path outside;
  private final Path plain;
  private final Map<String, String> variables = new TreeMap<>();
  private final int port = portThatNoClientGets();
  private Path cached;
  private int jobs;
  private int user;
  private boolean hasOneProcessor;
  private String umask;
  private String pointedAt;

  /** An address, so that no name server is asked. */
  private String hostName;

  private int openFiles;
  private ServerSocket server;
  private Thread answering;

  public TwinProjects(Path base, Tool tool) throws IOException {
    new Project(base, "probe").traced();
    Needs.that(
        Shell.run(base, "unshare --map-user=1 true && echo yes || true").contains("yes"),
        "user namespaces");
    Needs.that(Runtime.getRuntime().availableProcessors() > 1, "two processors");
    this.tool = tool;
    this.base = base;
    this.outside = Files.createDirectories(base.resolve("outside"));
    this.plain = base.resolve("plain/app");
    this.cached = base.resolve("job-0/app");
    properties.putAll(Map.of("outside", outside.toString(), "port", "" + port));
    write("base/src/main/java/Cores.java", getter("Cores", Knowable.PROCESSORS.expression));
    for (String module : MODULES) {
      String sources = module + "/src/test/java/";
      write(sources + "Learner.java", IMPORTS + LEARNER);
      for (Knowable thing : Knowable.values()) {
        write(sources + "Ask_" + thing + ".java", getter("Ask_" + thing, thing.expression));
      }
      write(sources + "Ports.java", IMPORTS + PORTS);
      ask(module, Set.of());
    }
    inModules("touch guarded read-only; chmod 444 read-only");
    Shell.run(outside, "touch key");
    for (Knowable thing : Knowable.values()) {
      set(thing, "good");
    }
  }

  public void write(String name, String content) throws IOException {
    for (Path root : List.of(plain, cached)) {
      Files.createDirectories(root.resolve(name).getParent());
      Files.writeString(root.resolve(name), content);
    }
  }

  public void ask(String module, Collection<Knowable> things) throws IOException {
    write(
        module + "/asked",
        things.stream().map(thing -> thing + "\n").collect(Collectors.joining()));
  }

  /** Has the first module's tests learn the value of this expression. */
  public void askOnly(String expression) throws IOException {
    writeInModules("src/test/java/Ask_Other.java", getter("Ask_Other", expression));
    write("base/asked", "Other");
  }

  public void set(Knowable thing, String value) throws IOException {
    int rank = List.of("good", "fine", "bad").indexOf(value);
    switch (thing) {
      case CLASS -> writeInModules("src/test/java/Own.java", getter("Own", '"' + value + '"'));
      case SIBLING_CLASS ->
          write("base/src/main/java/Shared.java", getter("Shared", '"' + value + '"'));
      case RESOURCE -> writeInModules("src/test/resources/word", value);
      case MISSING_RESOURCE ->
          inModules(
              "rm -rf src/test/resources/deep target/test-classes/deep"
                  + (rank == 0
                      ? ""
                      : "; mkdir -p src/test/resources/deep/in; touch src/test/resources/deep/in/"
                          + value));
      case FILE_OUTSIDE -> Files.writeString(outside.resolve("word"), value);
      case GENERATED_PATH -> {
        pointedAt = "pointed-" + value;
        writeInModules(pointedAt, value);
      }
      case LISTING -> inModules("rm -rf names; mkdir names; touch names/" + value);
      case FILE_OF_A_CHILD -> writeInModules("child", value);
      case LITTER -> writeInModules("litter", value);
      case LOG, LENGTH_OF_A_LOG, OVERWRITTEN_FILE, RANDOM_FILE -> writeInModules("left", value);
      case MODE -> inModules("chmod " + List.of(644, 640, 600).get(rank) + " guarded");
      case MODE_OUTSIDE -> Shell.run(outside, "chmod " + List.of(600, 664, 644).get(rank) + " key");
      case PROPERTY -> properties.put("word", value);
      case COPIED_PROPERTY -> properties.put("copied", value);
      case TOOL_OPTION -> variables.put("JAVA_TOOL_OPTIONS", "-Dtool.word=" + value);
      case SECRET_PROPERTY ->
          properties.put("db.password", List.of("password", "db", "Planted-other").get(rank));
      case VARIABLE -> variables.put("WORD", value);
      case SECRET_VARIABLE -> variables.put("API_TOKEN", "Planted-" + value);
      case PER_RUN_VARIABLE -> variables.put("BUILD_NUMBER", value);
      case DERIVED_VARIABLE -> variables.put("FF_NEW_CART", value);
      case NEW_VARIABLE -> setUnlessGood(variables, "NEW_WORD", "", value);
      case NAME_OF_A_VARIABLE -> setUnlessGood(variables, "IS_", value, value);
      case NAME_OF_A_PROPERTY -> setUnlessGood(properties, "is.", value, value);
      case SEARCH_PATH ->
          variables.put(
              "PATH", System.getProperty("java.home") + "/bin:/usr/bin:/bin:/opt/" + value);
      case USER, PRIVILEGE -> user = List.of(0, 65534, 1).get(rank);
      case PROCESSORS, PROCESSORS_BY_SIBLING, PROCESSORS_BY_CHILD -> hasOneProcessor = rank > 0;
      case UMASK -> umask = rank == 0 ? "022" : "002";
      case HOST_NAME -> hostName = rank == 0 ? "127.0.0.2" : "127.0.0.3";
      case OPEN_FILES -> openFiles = rank == 0 ? 1024 : 1000;
      case SERVER, FREE_PORT -> serve(rank == 0 ? null : value);
    }
  }

  private static void setUnlessGood(
      Map<String, String> map, String start, String end, String value) {
    map.keySet().removeIf(name -> name.startsWith(start));
    if (!value.equals("good")) {
      map.put(start + end, value);
    }
  }

  public void clean() {
    inModules("rm -rf target");
  }

  /** Goes on in a fresh clone at another path, with only the cache kept. */
  public void nextJob() {
    clean();
    Path last = cached.getParent();
    cached = base.resolve("job-" + ++jobs + "/app");
    variables.put("GITHUB_RUN_ID", "" + (123_456_789 + jobs));
    Shell.run(
        last,
        "n=../job-%s; mkdir -p $n/home; cp -a app $n; [ ! -e home/cache ] || mv home/cache $n/home; rm -rf app home"
            .formatted(jobs));
  }

  /**
   * Builds both, and requires that they end alike. The settings are for the one with the plugin.
   */
  public Verdict build(String description, Map<String, String> settings) throws Exception {
    inModules("mkdir -p target; printf %s \"$PWD/" + pointedAt + "\" >target/where");
    Verdict expected =
        tool.build(
            new Build(
                plain.toString(), prefix(), Map.copyOf(variables), Map.copyOf(properties), null));
    LargeTools.makeKnownIn(cached.resolveSibling("home"));
    Map<String, String> all = new HashMap<>(properties);
    all.putAll(settings);
    Verdict actual =
        tool.build(
            new Build(
                cached.toString(),
                prefix(),
                Map.copyOf(variables),
                all,
                cached.resolveSibling("home").toString()));
    assertThat(actual.lines()).as("%s\n%s", description, actual.log()).isEqualTo(expected.lines());
    // Without Surefire's reports a recheck compares files, and so sees that random names differ.
    assertThat(actual.log().replaceAll(ONLY_RANDOM_FILES_DIFFER, ""))
        .as(description)
        .doesNotContain("second run differs");
    return actual;
  }

  /** Holds no password. */
  public Path cache() {
    return cached.resolveSibling("home/cache");
  }

  @Override
  public void close() throws IOException {
    serve(null);
  }

  /** In a user namespace anybody can be any user, and still owns their files. */
  private List<String> prefix() {
    String setUp =
        "hostname %s; umask %s; ulimit -n %s; exec \"$@\"".formatted(hostName, umask, openFiles);
    List<String> prefix =
        new ArrayList<>(List.of("unshare", "--map-root-user", "--uts", "sh", "-ec", setUp, "sh"));
    Collections.addAll(prefix, "unshare", "--map-user=" + user, "--map-group=" + user);
    if (hasOneProcessor) {
      String first =
          Octets.ofKernelFile("/proc/self/status")
              .replaceAll("(?s).*Cpus_allowed_list:\\s*(\\d+).*", "$1");
      Collections.addAll(prefix, "taskset", "-c", first);
    }

    return prefix;
  }

  private void serve(String answer) throws IOException {
    if (server != null) {
      server.close();
      Workers.join(answering, 0);
    }
    server = answer == null ? null : new ServerSocket(port, 9, InetAddress.getLoopbackAddress());
    ServerSocket own = server;
    answering =
        Workers.start(
            "server",
            () -> {
              while (own != null && !own.isClosed()) {
                try (Socket client = own.accept()) {
                  client.getOutputStream().write(answer.getBytes(UTF_8));
                } catch (IOException closed) {
                  /* The loop ends if it was the server. */
                }
              }
            });
  }

  /** The kernel gives clients and other tests' servers a port from 32768 on. */
  private static int portThatNoClientGets() {
    for (int candidate = 20_000 + (int) (Platform.PID % 10_000); ; candidate++) {
      try (ServerSocket trial = new ServerSocket(candidate, 1, InetAddress.getLoopbackAddress())) {
        return trial.getLocalPort();
      } catch (IOException taken) {
        /* The next may be free. */
      }
    }
  }

  private void writeInModules(String name, String content) throws IOException {
    for (String module : MODULES) {
      write(module + "/" + name, content);
    }
  }

  private void inModules(String script) {
    Shell.run(
        base, "for m in '%s'/*/ '%s'/*/; do cd \"$m\"; %s; done".formatted(plain, cached, script));
  }

  private static String getter(String name, String expression) {
    return IMPORTS
        + "public class %s { public static Object get() throws Exception { return %s; } }"
            .formatted(name, expression);
  }
}

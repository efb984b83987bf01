package dev.buildsandbox.core.env;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Words;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The variables that particular tools need, and what helps to advise their users, one row for each.
 * Names of variables are regular expressions. Guesses about keys are in the package of rules.
 */
public final class KnownTool {
  private static final String NODE = "NODE_PATH|NODE_ENV|NPM_CONFIG_USERCONFIG";
  private static final String PYTHON =
      "PYTHONPATH|VIRTUAL_ENV|PYENV_ROOT|PYENV_VERSION|PIPX_HOME|PIPX_BIN_DIR";
  private static final String RUST =
      "CARGO_HOME|RUSTUP_HOME|RUST_LOG|RUST_BACKTRACE|RUSTC_WRAPPER|CARGO_TARGET_DIR";
  private static final String MAKE = "CC|CXX|(C|CXX|CPP|LD)FLAGS|PKG_CONFIG_PATH|CMAKE_.*";

  public static final List<KnownTool> ALL =
      List.of(
          named("npm", "npx", "yarn", "pnpm")
              .needs(NODE)
              .heeds("(?i:npm_config_.*)|YARN_(?!VERSION).*|NODE_OPTIONS|NODE_EXTRA_CA_CERTS")
              .with(Paths.LOGINS, ".npmrc"),
          named("esbuild"),
          named("node").needs(NODE).heeds("NODE_OPTIONS"),
          named("python", "python3")
              .needs(PYTHON)
              .heeds("PYTHON(HOME|HASHSEED|OPTIMIZE|UTF8|IOENCODING|USERBASE)")
              .with(Paths.DISPENSABLE, "/__pycache__"),
          named("pip", "pip3", "uv", "pipx", "poetry")
              .needs(PYTHON)
              .heeds("PIP_.*|UV_.*|POETRY_.*")
              .loads("/pip/__main__.py"),
          named("cargo", "rustc")
              .needs(RUST)
              .heeds("CARGO_.*|RUSTFLAGS|RUSTUP_TOOLCHAIN")
              .installsIn("RUSTUP_HOME", ".rustup"),
          named("rustup", "rustfmt", "clippy-driver")
              .needs(RUST)
              .installsIn("RUSTUP_HOME", ".rustup")
              .startsFrom("/.cargo/bin/"),
          named("go").heeds("GO(OS|ARCH|FLAGS|PROXY|PRIVATE|TOOLCHAIN|ROOT|PATH)|CGO_.*"),
          named("make", "gmake").needs("MAKEFLAGS").heeds(MAKE),
          named("cmake").heeds(MAKE),
          named("cc", "c++", "gcc", "g++", "clang", "clang++")
              .heeds("CPATH|(C|CPLUS)_INCLUDE_PATH|LIBRARY_PATH"),
          named("ccache"),
          named("java", "javac").heeds("JAVA_TOOL_OPTIONS|JDK_JAVAC?_OPTIONS|_JAVA_OPTIONS"),
          named("git")
              .needs("GIT_(AUTHOR|COMMITTER)_(NAME|EMAIL)|GIT_DIR|GIT_WORK_TREE|GIT_PAGER")
              .with(Paths.LOGINS, ".git-credentials"),
          named("kubectl", "helm", "k9s").needs("KUBECONFIG").with(Paths.LOGINS, ".kube"),
          named("docker", "podman")
              .needs("DOCKER_HOST|DOCKER_CONFIG")
              .with(Paths.LOGINS, ".docker"),
          named("gcloud", "bq", "gsutil")
              .needs("CLOUDSDK_CONFIG|CLOUDSDK_ACTIVE_CONFIG_NAME")
              .with(Paths.LOGINS, ".config/gcloud"),
          named("aws")
              .needs(
                  "AWS_CONFIG_FILE|AWS_PROFILE|AWS_REGION|AWS_DEFAULT_REGION|AWS_SHARED_CREDENTIALS_FILE")
              .with(Paths.LOGINS, ".aws"),
          named("fc-list", "fc-match", "fc-cache"),
          named("ssh", "gpg", "curl").with(Paths.LOGINS, ".ssh", ".gnupg", ".netrc"));

  private static final Map<Paths, List<String>> PATHS = new EnumMap<>(Paths.class);

  static {
    for (KnownTool tool : ALL) {
      for (Paths kind : Paths.values()) {
        PATHS.putIfAbsent(kind, new ArrayList<>());
        kind.all().addAll(tool.paths.getOrDefault(kind, List.of()));
      }
    }
  }

  /** A kind of path that a row can list. */
  public enum Paths {

    /** Parts of paths that it tries to write, and does without. */
    DISPENSABLE,

    /** Its stores of credentials in the user's home, which a sandbox hides. */
    LOGINS;

    /** The paths of this kind that any tool lists. */
    public List<String> all() {
      return requireNonNull(PATHS.get(this));
    }

    public boolean occurIn(String path) {
      return Words.containsAny(path, all());
    }
  }

  /**
   * Where a tool finds its installations unless the variable is set: in this directory of the
   * user's home.
   */
  public record Installations(String variable, String directory) {}

  private final List<String> names;

  private final Map<Paths, List<String>> paths = new EnumMap<>(Paths.class);
  private String needed = "";
  private String heeded = "";
  private String module = "";
  private String directory = "";
  private @Nullable Installations installations;

  private KnownTool(String... names) {
    this.names = List.of(names);
  }

  /** The name without its directory, a Windows suffix or Python's minor version. */
  public static String nameOf(String executable) {
    String name =
        executable.substring(
            Math.max(executable.lastIndexOf('/'), executable.lastIndexOf('\\')) + 1);
    for (String suffix : List.of(".exe", ".cmd", ".bat")) {
      if (name.endsWith(suffix)) {
        return name.substring(0, name.length() - suffix.length());
      }
    }
    return name.startsWith("python3.") ? "python3" : name;
  }

  /**
   * Whether programs are known to behave by this variable, so that nobody should be advised to
   * ignore it.
   */
  public static boolean decidesHowProgramsRun(String variable) {
    return variable.matches("PATH|CI|HOME|TZ|LANG.*|(LC|LD|JAVA|JDK|M2)_.*|MAVEN_(HOME|OPTS)")
        || ALL.stream().anyMatch(tool -> tool.caresFor(variable));
  }

  public static boolean isKnown(String program) {
    return ALL.stream().anyMatch(tool -> tool.names.contains(nameOf(program)));
  }

  /** What the safe base lets in for this executable. */
  static List<Rule> rulesFor(String executable, Path realHome) {
    String name = nameOf(executable);
    List<Rule> rules = new ArrayList<>();
    for (KnownTool tool : ALL) {
      if (!tool.names.contains(name) || tool.needed.isEmpty()) {
        continue;
      }
      Installations own = tool.installations;
      if (own != null && Files.isDirectory(realHome.resolve(own.directory))) {
        rules.add(
            new Rule.Assign(
                new Variable(
                    own.variable,
                    Value.of(realHome.resolve(own.directory).toString()),
                    Source.SANDBOX,
                    "profile " + name)));
      }
      rules.add(
          new Rule.Admit(Rule.regex("a profile", tool.needed), Role.KEYED, "profile " + name));
    }
    return rules;
  }

  public String name() {
    return names.get(0);
  }

  /** Whether one of these programs is it, or a command that used these files must have run it. */
  public boolean isAmong(Set<String> programs, Collection<String> files) {
    return !Collections.disjoint(names, programs)
        || (!module.isEmpty() && files.stream().anyMatch(file -> file.endsWith(module)));
  }

  /**
   * Whether it stands behind one of these files, and finds its installations in the user's home.
   */
  public Optional<Installations> installationsBehind(
      Set<String> programs, Collection<String> files) {
    return Optional.ofNullable(installations)
        .filter(
            own ->
                !directory.isEmpty()
                    && (programs.contains(name())
                        || files.stream().anyMatch(file -> file.contains(directory))));
  }

  public boolean caresFor(String variable) {
    return variable.matches(needed) || variable.matches(heeded);
  }

  private static KnownTool named(String... names) {
    return new KnownTool(names);
  }

  /** Variables that the safe base lets in. None may hold a credential. */
  private KnownTool needs(String variables) {
    needed = variables;
    return this;
  }

  /** Variables of which the user is told if they are hidden. */
  private KnownTool heeds(String variables) {
    heeded = variables;
    return this;
  }

  /** The end of the path of a file by which it shows, when another program runs it. */
  private KnownTool loads(String ending) {
    module = ending;
    return this;
  }

  /** Part of the path of the programs that are only its stand-ins. */
  private KnownTool startsFrom(String part) {
    directory = part;
    return this;
  }

  private KnownTool installsIn(String variable, String inHome) {
    installations = new Installations(variable, inHome);
    return this;
  }

  private KnownTool with(Paths kind, String... more) {
    paths.putIfAbsent(kind, new ArrayList<>());
    Collections.addAll(requireNonNull(paths.get(kind)), more);
    return this;
  }
}

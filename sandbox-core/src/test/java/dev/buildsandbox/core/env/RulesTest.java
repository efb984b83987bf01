package dev.buildsandbox.core.env;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class RulesTest {
  private static final List<String> NAMES =
      List.of("A", "AB", "B", "CARGO_HOME", "CARGO_X", "HOME");
  private static final Map<String, Value> PROCESS =
      Stream.of(
              "A",
              "AB",
              "CARGO_HOME",
              "CARGO_X",
              "HOME",
              "PATH",
              "LC_ALL",
              "https_proxy",
              "AWS_SECRET_ACCESS_KEY",
              "SHLVL",
              "MAVEN_SANDBOX_HOME")
          .collect(Collectors.toMap(name -> name, name -> Value.of("process")));

  private static LogicalEnvironment resolve(Base base, String executable, List<String> rules) {
    return new EnvironmentSpec(
            base,
            rules.stream()
                .map(
                    rule ->
                        Rule.parse(
                            rule.substring(0, rule.indexOf(' ')),
                            rule.substring(rule.indexOf(' ') + 1)))
                .toList())
        .resolve(
            new EnvironmentSpec.Context(
                Base.SAFE, true, executable, Path.of("/w"), Path.of("/no/home"), null),
            new ValueSources(List.of(), Map.of(), PROCESS));
  }

  @Test
  void theBases() {
    assertThat(resolve(null, "sh", List.of()).variables())
        .containsOnlyKeys(
            "PATH",
            "LC_ALL",
            "https_proxy",
            "USER",
            "LOGNAME",
            "SHELL",
            "TERM",
            "HOME",
            "TMPDIR",
            "TMP",
            "TEMP",
            "PWD");
    assertThat(resolve(Base.SAFE, "sh", List.of()).variables().get("https_proxy").role())
        .isEqualTo(Role.PASS_THROUGH);
    assertThat(resolve(Base.SAFE, "/opt/bin/cargo", List.of()).variables())
        .containsKey("CARGO_HOME")
        .doesNotContainKey("CARGO_X");
    assertThat(resolve(Base.STRICT, "cargo", List.of()).variables())
        .containsOnlyKeys("PATH", "LANG", "TZ", "HOME", "TMPDIR", "TMP", "TEMP");
    assertThat(resolve(Base.INHERIT, "sh", List.of()).hidden())
        .containsExactly("MAVEN_SANDBOX_HOME", "SHLVL");
    assertThat(resolve(Base.SAFE, "sh", List.of("allow HOME")).textOf("HOME")).isEqualTo("process");
  }

  @Test
  void rulesApplyInOrder() {
    assertThat(
            resolve(Base.SAFE, "sh", List.of("deny .*", "allow CARGO_.*", "set HOME=/home/system"))
                .variables())
        .containsOnlyKeys("CARGO_HOME", "CARGO_X", "HOME");
    assertThat(resolve(Base.SAFE, "sh", List.of("set FOO=BAR", "deny FOO")).variables())
        .doesNotContainKey("FOO");
  }

  @Test
  void aSettingSuppliesAValueAndDoesNotAdmitIt() {
    ValueSources sources =
        new ValueSources(
            List.of(
                new Variable("A", Value.of("setting"), Source.USER_FILE, ""),
                new Variable("C", Value.of("setting"), Source.USER_FILE, "")),
            Map.of("A", Value.of("image"), "AB", Value.of("image")),
            PROCESS);
    LogicalEnvironment environment =
        new EnvironmentSpec(Base.STRICT, List.of(Rule.parse("allow", "AB?")))
            .resolve(
                new EnvironmentSpec.Context(
                    Base.SAFE, true, "sh", Path.of("/w"), Path.of("/h"), null),
                sources);
    assertThat(List.of(environment.textOf("A"), environment.textOf("AB"), environment.textOf("C")))
        .containsExactly("setting", "image", "");
  }

  @Provide
  Arbitrary<List<String>> rules() {
    return Arbitraries.oneOf(
            Combinators.combine(
                    Arbitraries.of("allow", "deny", "keepOnly", "passThrough", "secret"),
                    Arbitraries.of("A", "A.*", ".*B", "CARGO_.*", "HOME|B", ".*"))
                .as((rule, names) -> rule + " " + names),
            Arbitraries.of(NAMES).map(name -> "set " + name + "=set"))
        .list()
        .ofMaxSize(8);
  }

  /** Follows one name through the rules, as the manual describes them. */
  @Property(seed = "1", tries = 500)
  void eachNameEndsAsTheManualSays(@ForAll("rules") List<String> rules) {
    LogicalEnvironment environment = resolve(Base.INHERIT, "sh", rules);
    for (String name : NAMES) {
      String value = PROCESS.containsKey(name) ? "process" : null;
      Role role = Role.KEYED;
      boolean secret = false;
      for (String rule : rules) {
        String kind = rule.substring(0, rule.indexOf(' '));
        boolean matches = name.matches(rule.substring(kind.length() + 1).replace("=set", ""));
        if (kind.equals("keepOnly") ? !matches : (matches && kind.equals("deny"))) {
          value = null;
        } else if (matches && !kind.equals("keepOnly")) {
          value =
              kind.equals("set")
                  ? "set"
                  : (value == null && PROCESS.containsKey(name)) ? "process" : value;
          role = kind.equals("passThrough") ? Role.PASS_THROUGH : Role.KEYED;
          secret |= kind.equals("secret");
        }
      }
      Variable found = environment.variables().get(name);
      assertThat(found == null ? null : found.value() + " " + found.role())
          .as(name)
          .isEqualTo(value == null ? null : value + " " + (secret ? Role.SECRET : role));
    }
  }
}

package dev.buildsandbox.core.env;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** What is visible before any rule. */
public enum Base {
  SAFE,
  STRICT,
  INHERIT;

  private static final String SAFE_NAMES =
      "PATH|JAVA_HOME|SOURCE_DATE_EPOCH|LANG|LC_(ALL|ADDRESS|COLLATE|CTYPE|IDENTIFICATION|MEASUREMENT|MESSAGES|MONETARY|NAME|NUMERIC|PAPER|TELEPHONE|TIME)";
  private static final String PROXIES = "HTTPS?_PROXY|NO_PROXY|https?_proxy|no_proxy";

  private static final String PER_INVOCATION =
      "MAVEN_CMD_LINE_ARGS|MAVEN_PROJECTBASEDIR|MAVEN_SANDBOX_.*|OLDPWD|SHLVL|_";
  static final List<String> TEMP_NAMES = List.of("TMPDIR", "TMP", "TEMP");
  private static final Pattern SHOWN =
      Pattern.compile(SAFE_NAMES + "|USER|LOGNAME|SHELL|TERM|HOME|TMPDIR|TMP|TEMP|PWD");

  private static final Pattern INCIDENTAL =
      Pattern.compile(
          PER_INVOCATION
              + "|COLUMNS|LINES|COLORTERM|NO_COLOR|LS_COLORS|TERM_.*|DISPLAY|XDG_.*|DBUS_.*|MAKELEVEL|MAKEFLAGS|MFLAGS");

  /** Whether it only tells how Maven was started, so that hiding it is not worth a word. */
  public static boolean isIncidental(String name) {
    return INCIDENTAL.matcher(name).matches();
  }

  /** Whether the name is one of the safe base's own, whose values may be shown to anyone. */
  public static boolean isHarmless(String name) {
    return SHOWN.matcher(name).matches();
  }

  /** The temporary directory is taken if the POM has a say in it. */
  List<Rule> rules(EnvironmentSpec.Context context, boolean isTempTaken) {
    List<Rule> rules = new ArrayList<>();

    switch (this) {
      case SAFE -> {
        rules.add(admit(SAFE_NAMES, Role.KEYED));
        rules.add(admit(PROXIES, Role.PASS_THROUGH));
        rules.addAll(KnownTool.rulesFor(context.executable(), context.realHome()));
        fix(rules, "USER", "sandbox", "LOGNAME", "sandbox", "SHELL", "/bin/sh", "TERM", "dumb");
        fix(rules, "PWD", context.workingDirectory().toString());
        addPrivateDirectories(rules);
      }
      case STRICT -> {
        fix(rules, "PATH", Platform.HERE.systemPath(), "LANG", "C.UTF-8", "TZ", "UTC");
        addPrivateDirectories(rules);
      }
      case INHERIT -> {
        if (context.hasDeclarations()) {
          rules.add(admit("(?s)(?!(?:" + PER_INVOCATION + ")$).*", Role.KEYED));
          fix(rules, "PWD", context.workingDirectory().toString());
        } else {
          rules.add(admit("(?s)(?!MAVEN_SANDBOX_).*", Role.KEYED));
        }
        // The real one cannot be written from a sandbox, and is no place for a cached step's files.
        if (context.privateTemp() && (context.hasDeclarations() || !isTempTaken)) {
          addPrivateTemp(rules);
        }
      }
    }
    if (!Platform.HERE.systemVariables().isEmpty()) {
      rules.add(admit(Platform.HERE.systemVariables(), Role.PASS_THROUGH));
      rules.add(admit("PATHEXT", Role.KEYED));
    }
    return rules;
  }

  private Rule admit(String names, Role role) {
    return new Rule.Admit(Rule.regex("a base", names), role, label());
  }

  private void fix(List<Rule> rules, String... namesAndValues) {
    for (int i = 0; i < namesAndValues.length; i += 2) {
      rules.add(fixed(namesAndValues[i], Value.of(namesAndValues[i + 1])));
    }
  }

  private void addPrivateDirectories(List<Rule> rules) {
    for (String name : Platform.HERE.homeVariables()) {
      rules.add(fixed(name, Value.PRIVATE_HOME));
    }
    addPrivateTemp(rules);
  }

  private void addPrivateTemp(List<Rule> rules) {
    for (String name : TEMP_NAMES) {
      rules.add(fixed(name, Value.PRIVATE_TEMP));
    }
  }

  private Rule fixed(String name, Value value) {
    return new Rule.Assign(new Variable(name, value, Source.SANDBOX, label()));
  }

  private String label() {
    return "base " + Words.label(this);
  }
}

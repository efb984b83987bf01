package dev.buildsandbox.core.fork;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.env.Credentials;
import dev.buildsandbox.core.env.Rule;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the passwords that a process is given, so that none is stored. */
public final class Passwords {

  private static final Pattern ASSIGNMENT =
      Pattern.compile("(?<![\\w.-])([\\w.-]++)=([^\\s'\"&;]+)");
  private static final Pattern OPTION =
      Pattern.compile("(?<!\\S)(--?[\\w.-]++)\\s+['\"]?(?=([^-\\s'\"][^\\s'\"]*))");
  private static final String IN_ARGUMENTS = "on its command line";

  private final List<Rule> rules = new ArrayList<>();

  /** The known ones are the build's own, which count wherever they stand. */
  public void findInArguments(List<String> arguments, Collection<String> known) {
    String line = String.join(" ", arguments);
    findInText(IN_ARGUMENTS, line);
    for (Matcher option = OPTION.matcher(line); option.find(); ) {
      if (Credentials.namesPassword(requireNonNull(option.group(1)))) {
        add(IN_ARGUMENTS, requireNonNull(option.group(2)));
      }
    }
    for (String argument : arguments) {
      String[] pair = argument.split("=", 2);
      if (pair.length == 2 && pair[0].indexOf(' ') < 0) {
        findInPair(IN_ARGUMENTS, pair[0], pair[1]);
      }
    }
    for (String password : known) {
      if (isLong(password) ? line.contains(password) : arguments.contains(password)) {
        add(IN_ARGUMENTS, password);
      }
    }
  }

  /** A plain word, as in POSTGRES_PASSWORD=postgres, would be found in the name of a library. */
  public void findInVariable(String name, String value) {
    if (!value.matches("[a-z]{0,12}")) {
      findInProperty(name, value);
    }
  }

  public void findInProperty(String name, String value) {
    findInText(name, value);
    findInPair(name, name, value);
  }

  public List<Rule> rules() {
    return rules;
  }

  private void findInText(String where, String text) {
    for (String password : Credentials.inUrls(text)) {
      add(where, password);
    }
    for (Matcher pair = ASSIGNMENT.matcher(text); text.indexOf('=') > 0 && pair.find(); ) {
      findInPair(where, requireNonNull(pair.group(1)), requireNonNull(pair.group(2)));
    }
  }

  /** A short one would occur by chance, and so is known only beside its name. */
  private void findInPair(String where, String name, String value) {
    if (!value.isEmpty() && Credentials.namesPassword(name)) {
      add(where, isLong(value) ? value : name.replaceFirst("^-D", "") + "=" + value);
    }
  }

  private void add(String where, String password) {
    if (!password.isBlank()) {
      rules.add(new Rule.Conceal(where, Value.of(password)));
    }
  }

  private static boolean isLong(String password) {
    return password.length() >= Secrets.MIN_SEARCH_LENGTH;
  }
}

package dev.buildsandbox.core.env;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Tells what looks like a credential. Each question has its own answer, because a wrong one costs
 * each caller something else.
 */
public final class Credentials {
  private static final List<String> VARIABLE_ENDINGS =
      List.of("_TOKEN", "_SECRET", "_KEY", "_PASSWORD");
  private static final String PASSWORD_NAME =
      "(?i).*(password|passwd|passphrase|storepass|keypass|secret|token|(api|access|secret).?key)|(.*[-._:])?pass|.*_auth";
  private static final String HEADER_NAME = "(?i).*(auth|token|key|secret|password|cookie).*";
  private static final String LOGIN = "([^/:@\\s]*:([^/\\s]+))@";

  /** They are compiled only in a build that needs them. */
  private static final class Patterns {
    static final Pattern PASSWORD = Pattern.compile(PASSWORD_NAME);
    static final Pattern IN_URL = Pattern.compile("://" + LOGIN);
    static final Pattern IN_PROXY = Pattern.compile("(?:^|://)" + LOGIN);
  }

  private Credentials() {}

  /** Whether to advise {@code <secret>} for a variable, and to keep it from a remote worker. */
  public static boolean isLikelyVariable(String name) {
    String upper = name.toUpperCase(Locale.ROOT);
    for (String ending : VARIABLE_ENDINGS) {
      if (upper.endsWith(ending)) {
        return true;
      }
    }
    return false;
  }

  /** Whether the value of an option, a property or a variable of this name must never be stored. */
  public static boolean namesPassword(String name) {
    return Patterns.PASSWORD.matcher(name).matches();
  }

  /** Whether an HTTP header of a server in settings.xml holds one. */
  public static boolean isSensitiveHeader(String name) {
    return name.matches(HEADER_NAME);
  }

  /** The text to mask for each URL that has a login. */
  public static List<String> inUrls(String text) {
    return text.indexOf('@') > 0 ? logins(Patterns.IN_URL, text) : List.of();
  }

  /** The text to mask for a login in the address of a proxy, which may lack a scheme. */
  public static List<String> inProxy(String address) {
    return address.indexOf('@') > 0 ? logins(Patterns.IN_PROXY, address) : List.of();
  }

  /**
   * Makes a URL fit for a message, by removing its login and its query, which may hold a signature.
   */
  public static String urlWithout(String url) {
    return url.replaceFirst("//[^/]*@", "//").replaceFirst("\\?.*", "");
  }

  /** A short password would occur by chance, and so is known only beside its user's name. */
  private static List<String> logins(Pattern pattern, String text) {
    List<String> found = new ArrayList<>();
    for (Matcher login = pattern.matcher(text); login.find(); ) {
      String password = requireNonNull(login.group(2));
      found.add(
          password.length() < Secrets.MIN_SEARCH_LENGTH
              ? requireNonNull(login.group(1))
              : password);
    }
    return found;
  }
}

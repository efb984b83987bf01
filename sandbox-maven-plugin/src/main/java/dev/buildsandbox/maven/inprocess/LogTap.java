package dev.buildsandbox.maven.inprocess;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.thread.PrivateField;
import dev.buildsandbox.core.thread.StreamTap;
import dev.buildsandbox.core.thread.Witness;
import java.io.PrintStream;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.maven.plugin.logging.Log;
import org.slf4j.LoggerFactory;

/**
 * Gets at the lines that a Mojo and its libraries log. All of them end in one place in Maven's
 * logger, already formatted.
 */
final class LogTap {
  static final String CHANNEL = "log";

  private static final Pattern COLOUR = Pattern.compile("\u001b\\[[;\\d]*m");

  /** The time or the thread's name may come before the level. */
  private static final Pattern START =
      Pattern.compile(
          "(?:[\\d:.,TZ+ -]*(?:\\[[^\\]\\n]*\\] )??)\\[(TRACE|DEBUG|INFO|WARN|WARNING|ERROR)\\] ");

  private LogTap() {}

  static Runnable install() throws NoSuchFieldException {
    Class<?> logger = LoggerFactory.getLogger(LogTap.class).getClass();
    if (logger.getName().startsWith("org.apache.maven.slf4j.")
        && PrivateField.of(logger, "logSink").find() != null) {
      PrivateField field = PrivateField.of(logger, "logSink");
      Consumer<String> sink = field.get(Consumer.class);
      return field.swap(
          (Consumer<String>)
              line ->
                  Witness.pass(CHANNEL, line + System.lineSeparator(), () -> sink.accept(line)));
    }
    Object choice =
        PrivateField.of(PrivateField.of(logger, "CONFIG_PARAMS").get(Object.class), "outputChoice")
            .get(Object.class);
    PrivateField stream = PrivateField.of(choice, "targetPrintStream");
    // Without one it writes to System.out, which has a tap of its own.
    return stream.find() instanceof PrintStream target
        ? stream.swap(new StreamTap(CHANNEL, target))
        : () -> {};
  }

  /** A quiet build has fewer lines to give back. */
  static String levelOf(Log log) {
    return log.isDebugEnabled() ? "debug" : log.isInfoEnabled() ? "info" : "quiet";
  }

  /**
   * Logs each message again, at its level and in the form of this build. A piece without a level
   * continues a message, as a stack trace does.
   */
  static void repeat(List<String> pieces, Log log) {
    String level = "INFO";
    StringBuilder message = new StringBuilder();
    for (String piece : pieces) {
      String text = COLOUR.matcher(piece).replaceAll("");
      Matcher start = START.matcher(text);
      if (start.lookingAt()) {
        log(level, message.toString(), log);
        level = requireNonNull(start.group(1));
        message.setLength(0);
        text = text.substring(start.end());
      }
      message.append(text);
    }
    log(level, message.toString(), log);
  }

  private static void log(String level, String lines, Log log) {
    String message = lines.replaceFirst("\\R\\z", "");
    if (!lines.isEmpty()) {
      switch (level) {
        case "INFO" -> log.info(message);
        case "WARN", "WARNING" -> log.warn(message);
        case "ERROR" -> log.error(message);
        default -> log.debug(message);
      }
    }
  }
}

package dev.buildsandbox.core.base;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Windows, where a command line is one text that each program splits for itself. */
final class WindowsPlatform extends Platform {
  WindowsPlatform() {
    super("windows");
  }

  @Override
  public boolean isUnix() {
    return false;
  }

  @Override
  public String foldPath(String text) {
    char[] folded = text.replace('\\', '/').toCharArray();
    for (int i = 0; i < folded.length; i++) {
      folded[i] = folded[i] < 0x80 ? Character.toLowerCase(folded[i]) : folded[i];
    }
    return new String(folded);
  }

  /**
   * A file without a suffix, such as the shell script {@code npm} beside {@code npm.cmd}, is no
   * program.
   */
  @Override
  public List<String> programFiles(String program) {
    List<String> files =
        new ArrayList<>(program.lastIndexOf('.') > 0 ? List.of(program) : List.of());
    for (String suffix :
        requireNonNullElse(System.getenv("PATHEXT"), ".COM;.EXE;.BAT;.CMD").split(";", -1)) {
      if (!suffix.isBlank()) {
        files.add(program + suffix.strip().toLowerCase(Locale.ROOT));
      }
    }
    return files;
  }

  @Override
  public String systemVariables() {
    return "SystemRoot|SystemDrive|windir|ComSpec|OS|ProgramData|ALLUSERSPROFILE|(Common)?Program(Files|W6432).*|NUMBER_OF_PROCESSORS|PROCESSOR_ARCHITECTURE";
  }

  @Override
  public List<String> homeVariables() {
    return List.of("HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA");
  }

  @Override
  public String systemPath() {
    return "@\\system32;@;@\\System32\\Wbem;@\\System32\\WindowsPowerShell\\v1.0"
        .replace("@", root());
  }

  @Override
  public List<String> shell() {
    return List.of(root() + "\\system32\\cmd.exe", "/c");
  }

  @Override
  public List<String> commandLine(List<String> words) {
    String program = foldPath(words.get(0));
    if (program.endsWith("/cmd.exe") || program.equals("cmd")) {
      // Its arguments are meant for the shell.
      return words;
    }
    if (program.endsWith(".exe") || program.endsWith(".com")) {
      return words.stream().map(WindowsPlatform::forProgram).toList();
    }
    // With /s, cmd drops just the outer quotes. The space keeps a backslash from hiding the last
    // one.
    return List.of(
        shell().get(0),
        "/d",
        "/v:off",
        "/s",
        "/c",
        "\""
            + String.join(" ", words.stream().map(WindowsPlatform::forBatchFile).toList())
            + (words.get(words.size() - 1).endsWith("\\") ? " \"" : "\""));
  }

  /** The JDK quotes a word with spaces, and passes one with quotes on as it is. */
  private static String forProgram(String word) {
    if (word.indexOf('"') >= 0 && word.endsWith("\\")) {
      throw refusal(word, "has a quote and ends in a backslash");
    }
    return word.indexOf('"') < 0 ? word : "\"" + word.replaceAll("(\\\\*)\"", "$1$1\\\\\"") + "\"";
  }

  private static String forBatchFile(String word) {
    if (word.matches("(?s).*[\"%\r\n].*")) {
      throw refusal(
          word,
          "has a quote, a % or a line break, which cmd would act on before a batch file gets it");
    }
    if (word.matches("[^\\s&|<>^(),;=!]+")) {
      return word;
    }
    if (word.endsWith("\\")) {
      throw refusal(
          word,
          "needs quotes and ends in a backslash, which a program behind the batch file would take for an escape");
    }
    return "\"" + word + "\"";
  }

  private static SandboxException refusal(String word, String why) {
    return new SandboxException(
        "the argument "
            + word
            + " cannot be passed on Windows: it "
            + why
            + ". Pass it in a variable or a file, or start the program itself.");
  }

  private static String root() {
    return requireNonNullElse(System.getenv("SystemRoot"), "C:\\Windows");
  }
}

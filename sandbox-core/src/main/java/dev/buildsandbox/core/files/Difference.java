package dev.buildsandbox.core.files;

/**
 * One way in which two runs of a step differ.
 *
 * @param subject a file, a test or the exit code
 * @param change what it was in the first run, and then in the second
 */
public record Difference(String subject, String change) {
  public String describe() {
    return subject + ": " + change;
  }
}

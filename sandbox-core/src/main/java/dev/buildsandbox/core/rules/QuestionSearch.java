package dev.buildsandbox.core.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.Value;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.zip.ZipException;

/** Searches code for the words that show some questions, until it has found them all. */
public final class QuestionSearch {
  private static final int OVERLAP = 32;

  /** No class or file of settings is larger. */
  private static final int MAX_ENTRY_BYTES = 1024 * 1024;

  private final Map<Question, List<List<String>>> sought = new EnumMap<>(Question.class);
  private final Set<Question> found = EnumSet.noneOf(Question.class);

  QuestionSearch(Set<Question> questions) {
    questions.forEach(question -> sought.put(question, question.signs()));
  }

  Set<Question> found() {
    return found;
  }

  void inText(String text) {
    inPiece(text, new HashSet<>());
  }

  public void inFile(Path file) throws IOException {
    Set<String> seen = new HashSet<>();
    new FileText(OVERLAP, piece -> inPiece(piece, seen)).read(file);
  }

  /** Searches the resources of a jar, and those of its classes that were loaded. */
  public void inJar(Path file, Set<String> loaded) throws IOException {
    try (JarFile jar = new JarFile(file.toFile(), false, JarFile.OPEN_READ, Runtime.version())) {
      for (JarEntry entry : jar.versionedStream().toList()) {
        String name = Value.of(entry.getName()).octets();
        if (!name.endsWith(".class")
            || loaded.contains(name.substring(0, name.length() - ".class".length()))) {
          try (InputStream in = jar.getInputStream(entry)) {
            inText(new String(in.readNBytes(MAX_ENTRY_BYTES), ISO_8859_1));
          }
        }
      }
    } catch (ZipException e) {
      // The JVM has loaded nothing from it either.
    }
  }

  /** The set gathers the words of one file, which may come in several pieces. */
  private void inPiece(String text, Set<String> seen) {
    sought.forEach(
        (question, signs) -> {
          for (List<String> words : signs) {
            for (String word : words) {
              if (!seen.contains(word) && text.contains(word)) {
                seen.add(word);
              }
            }
            if (seen.containsAll(words)) {
              found.add(question);
            }
          }
        });
    sought.keySet().removeAll(found);
  }
}

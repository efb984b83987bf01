package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.cache.Excerpts;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.recording.FoundContents;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.recording.Sieve;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Gives what the rules look for in a file that a step has read. That follows from its content, and
 * so is remembered. Thread-safe.
 */
final class PickedWords {
  /** The small files of a checkout are too many for the memory that all steps share. */
  private static final long SHARED_BYTES = 64 * 1024;

  private static final int MAX_REMEMBERED_CHARS = 64 * 1024;
  private static final long MAX_BYTES_AHEAD = 4 * 1024 * 1024;

  private final Layout layout;
  private final FoundContents contents;
  private final Secrets secrets;
  private final List<Sieve> sieves = new ArrayList<>();
  private final String signature;
  private final Excerpts ofCheckout;
  private final Excerpts ofMachine;

  PickedWords(KeyedStep keyed, FoundContents contents) {
    this.layout = keyed.layout();
    this.contents = contents;
    this.secrets = keyed.secrets();
    for (Inference rule : keyed.keys().rules().ofType(Inference.class)) {
      rule.sieve(keyed.world()).ifPresent(sieves::add);
    }
    this.signature =
        Hasher.nameFor("sieves", sieves.stream().map(Sieve::signature).toArray(String[]::new));
    this.ofCheckout = keyed.memory().excerpts();
    this.ofMachine = new Excerpts(keyed.world().host().home().excerpts());
  }

  /**
   * Hashes and searches a file while the command still runs. Which programs and archives count is
   * known only at its end.
   */
  void readAhead(PathAccess access) {
    Digest content = contents.read(access);
    try {
      if (content != null
          && remembered(content) == null
          && Files.size(access.path()) < MAX_BYTES_AHEAD
          && !List.of("\177ELF", "PK\3\4").contains(Octets.startOf(access.path(), 4))) {
        pick(access, content);
      }
    } catch (IOException e) {
      // It is tried again when the command has ended.
    }
  }

  /** Whether that is known without a look at the file. */
  boolean hasNone(PathAccess access) {
    Digest content = contents.known(access);
    return content != null && "".equals(remembered(content));
  }

  /** Returns the words, one to a line. */
  String of(PathAccess access) throws IOException {
    Digest content = contents.read(access);
    String words = content == null ? null : remembered(content);
    return words != null ? words : pick(access, content);
  }

  void save() {
    ofCheckout.save();
    ofMachine.save();
  }

  private @Nullable String remembered(Digest content) {
    String name = nameOf(content);
    String words = ofCheckout.find(name);
    return words != null ? words : ofMachine.find(name);
  }

  private String pick(PathAccess access, @Nullable Digest content) throws IOException {
    Set<String> found = new TreeSet<>();
    new FileText(
            RunText.OVERLAP,
            piece -> sieves.forEach(sieve -> sieve.picker().accept(piece, found::add)))
        .read(access.path());
    String words = String.join("\n", found);
    FileStatus status = FileStatus.of(access.path());
    if (content != null
        && status != null
        && access.matches(status)
        && content.equals(contents.known(access))
        && words.length() < MAX_REMEMBERED_CHARS
        && secrets.mask(words).equals(words)) {
      (layout.isMirrored(access.path()) && status.size() < SHARED_BYTES ? ofCheckout : ofMachine)
          .add(nameOf(content), words, status.size());
    }
    return words;
  }

  private String nameOf(Digest content) {
    return signature.concat(content.hex().substring(0, 32));
  }
}

package dev.buildsandbox.core.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.process.WholeLines;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** Keeps all that a step prints. */
public final class RecordingConsole implements Console {
  public final List<String> infos = new CopyOnWriteArrayList<>();
  public final List<String> warnings = new CopyOnWriteArrayList<>();

  /** Those of both that a quiet build prints too. */
  public final List<String> notices = new CopyOnWriteArrayList<>();

  public final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private final Set<String> told = ConcurrentHashMap.newKeySet();

  @Override
  public void tell(Line line) {
    if (line.isNotice()) {
      notices.add(line.text());
    }
    if (line.topic().isEmpty() || told.add(line.topic())) {
      (line.isWarning() ? warnings : infos).add(line.text());
    }
  }

  public String messages() {
    return String.join("\n", infos) + "\n" + String.join("\n", warnings);
  }

  @Override
  public OutputStream open(boolean error) {
    return new WholeLines(bytes::writeBytes, true);
  }

  public String output() {
    return bytes.toString(UTF_8);
  }
}

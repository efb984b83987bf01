package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of docs/tutorial.md in one shell, and finds the lines that it shows. */
@Tag("slow")
class TutorialIT {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(sh|text)\n(.*?)^```");
  private static final String END = "end of a block";

  @TempDir Path temp;

  @Test
  void itsCommandsGiveItsOutput() throws IOException {
    Needs.tool("git");
    new Project(temp, "probe").traced();
    StringBuilder commands = new StringBuilder();
    List<String> shown = new ArrayList<>();
    for (Matcher block = BLOCK.matcher(Files.readString(Path.of("../docs/tutorial.md")));
        block.find(); ) {
      if (block.group(1).equals("sh")) {
        commands.append(block.group(2));
      } else {
        commands.append("echo ").append(END).append('\n');
        shown.add(block.group(2));
      }
    }

    String[] logs = asReader(commands.toString()).split(END, -1);
    assertThat(logs).hasSize(shown.size() + 1).hasSizeGreaterThan(5);
    for (int i = 0; i < shown.size(); i++) {
      assertThat(generalised(logs[i])).contains(generalised(shown.get(i)).split("\n", -1));
    }
  }

  /** In the checkout, with a mvn that has this build of the plugin. */
  private String asReader(String commands) {
    UserProject reader = new UserProject(temp, "reader");
    String maven =
        reader.commandLine().stream().map(Words::shellWord).collect(Collectors.joining(" "));
    return reader
        .write("mvn", "#!/bin/sh\nexec " + maven + " \"$@\"\n")
        .write("tutorial.sh", commands)
        .sh(
            "chmod +x mvn; unset CURRENCY; export PATH=$PWD:$PATH TMPDIR=$PWD MAVEN_OPTS=%s; cd %s; sh -e $TMPDIR/tutorial.sh"
                .formatted(
                    Words.shellWord(reader.environment.get("MAVEN_OPTS")),
                    Words.shellWord(Path.of("..").toAbsolutePath().toString())));
  }

  private static String generalised(String log) {
    return log.replaceAll(" in [\\d.]+ m?s", " in TIME").replaceAll("/\\S*/tmp\\.\\w+", "WORK");
  }
}

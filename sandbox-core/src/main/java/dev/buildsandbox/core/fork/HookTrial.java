package dev.buildsandbox.core.fork;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.Value;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * Tries the hook in a Java that is newer than this release: with a process that it lets start, and
 * with one that it stands in for.
 */
final class HookTrial {
  private static final String SCRIPT =
      "read line; echo \"$line $WORD $(pwd)\"; echo error >&2; exit 7";
  private static final String EXPECTED = "input word /\nerror\n7";
  private static final long PATIENCE_SECONDS = 30;

  private HookTrial() {}

  static boolean passes() {
    return EXPECTED.equals(outcomeWith(process -> Optional.empty()))
        && EXPECTED.equals(
            outcomeWith(process -> Optional.of(standIn -> imitate(process, standIn))));
  }

  private static String outcomeWith(ForkHook.Interceptor interceptor) {
    ProcessBuilder builder = new ProcessBuilder("/bin/sh", "-c", SCRIPT).directory(new File("/"));
    builder.environment().put("WORD", "word");
    try (ForkHook.Mark mark = ForkHook.mark(interceptor)) {
      Process process = builder.start();
      try (OutputStream input = process.getOutputStream()) {
        input.write("input\n".getBytes(UTF_8));
      }
      if (!process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        process.destroyForcibly();
        return "";
      }
      return new String(process.getInputStream().readAllBytes(), UTF_8)
          + new String(process.getErrorStream().readAllBytes(), UTF_8)
          + process.exitValue();
    } catch (IOException | RuntimeException e) {
      return "";
    } catch (InterruptedException e) {
      throw Workers.interrupted();
    }
  }

  private static void imitate(StartedProcess process, StandIn standIn) {
    int code = StandIn.BROKE_DOWN;
    try (InputStream input = standIn.input();
        InputStream life = standIn.life()) {
      String line = new BufferedReader(new InputStreamReader(input, UTF_8)).readLine();
      standIn
          .out()
          .write(
              "%s %s %s\n"
                  .formatted(
                      line,
                      process.variables().getOrDefault("WORD", Value.of("")).text(),
                      process.directory())
                  .getBytes(UTF_8));
      standIn.err().write("error\n".getBytes(UTF_8));
      code = process.arguments().equals(List.of("-c", SCRIPT)) ? 7 : code;
    } catch (IOException e) {
      // The exit code tells of that.
    }
    standIn.exit(code);
  }
}

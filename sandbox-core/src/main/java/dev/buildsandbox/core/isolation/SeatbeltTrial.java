package dev.buildsandbox.core.isolation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.process.SupervisedProcess;
import dev.buildsandbox.core.step.Confinement;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs the real profile, and sees that it refuses what it should and allows the rest. Each attempt
 * is also made without it.
 */
final class SeatbeltTrial {
  private static final long TIMEOUT_MILLIS = 30_000;

  /** What a profile has to do about an attempt. */
  private enum Demand {
    ALLOW,
    REFUSE,
    /** Only some file systems have the spelling that it tries. */
    REFUSE_IF_POSSIBLE
  }

  private record Attempt(String what, Demand demand, String script) {}

  private static final List<Attempt> ATTEMPTS =
      List.of(
          new Attempt("a write in the sandbox", Demand.ALLOW, "echo > made"),
          new Attempt(
              "a rename from TMPDIR",
              Demand.ALLOW,
              "echo > \"$TMPDIR/moved\" && /bin/mv \"$TMPDIR/moved\" moved"),
          new Attempt("a read of a system file", Demand.ALLOW, "read -r line < /etc/passwd"),
          new Attempt(
              "a read of the workspace", Demand.REFUSE, "read -r line < \"$TOP/workspace/hidden\""),
          new Attempt(
              "a read of the workspace in another case of letters",
              Demand.REFUSE_IF_POSSIBLE,
              "read -r line < \"$TOP/WORKSPACE/hidden\""),
          new Attempt(
              "a read of the workspace below /System/Volumes/Data",
              Demand.REFUSE_IF_POSSIBLE,
              "read -r line < \"/System/Volumes/Data$TOP/workspace/hidden\""),
          new Attempt("a write to the workspace", Demand.REFUSE, "echo > \"$TOP/workspace/made\""),
          new Attempt("a write outside the sandbox", Demand.REFUSE, "echo > \"$TOP/outside/made\""),
          new Attempt(
              "a connection to a local port", Demand.REFUSE, ": > \"/dev/tcp/127.0.0.1/$PORT\""));

  private final Isolation isolation;
  private final Path program;
  private final List<Path> userDirectories;

  SeatbeltTrial(Isolation isolation, Path program, List<Path> userDirectories) {
    this.isolation = isolation;
    this.program = program;
    this.userDirectories = userDirectories;
  }

  /** Returns what went wrong. */
  Optional<String> runBelow(Path scratch) throws IOException {
    try (ServerSocket server =
        new ServerSocket(0, ATTEMPTS.size(), InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
      Path top = Directories.real(Directories.create(scratch));
      Sandbox sandbox = sandboxIn(top);
      SortedMap<String, Value> variables =
          new TreeMap<>(
              Map.of(
                  "TOP",
                  Value.of(top.toString()),
                  "TMPDIR",
                  Value.of(sandbox.directory().temp().toString()),
                  "PORT",
                  Value.of(Integer.toString(server.getLocalPort()))));
      String script =
          ATTEMPTS.stream()
              .map(
                  attempt ->
                      "if (%s) 2>/dev/null; then echo '%s'; fi; "
                          .formatted(attempt.script, attempt.what))
              .collect(Collectors.joining());
      ProcessSpec command =
          new ProcessSpec(
              Stream.of("/bin/bash", "-c", script).map(Value::of).toList(),
              variables,
              sandbox.root());
      List<String> confined =
          linesOf(
              command.behind(new SeatbeltProfile(sandbox, userDirectories).commandLine(program)));
      return judge(linesOf(command), confined);
    } catch (SandboxException e) {
      return Optional.of(SandboxException.messageOf(e));
    } finally {
      Directories.delete(scratch);
    }
  }

  private Sandbox sandboxIn(Path top) throws IOException {
    SandboxDirectory directory = new SandboxDirectory(top.resolve("probe"));
    directory.prepareRun();
    Files.createDirectory(directory.work());
    Path workspace = Files.createDirectory(top.resolve("workspace"));
    Files.writeString(workspace.resolve("hidden"), "secret\n");
    Path outside = Files.createDirectory(top.resolve("outside"));
    // A real sandbox.home is masked, which matters where it lies in one of the user's directories.
    List<Path> hidden =
        userDirectories.stream().map(Directories::real).anyMatch(outside::startsWith)
            ? List.of(outside)
            : List.of();
    return new Sandbox(
        isolation,
        directory,
        workspace,
        Confinement.DEFAULT,
        List.of(),
        hidden,
        null,
        Sandbox.Use.STEP);
  }

  private static List<String> linesOf(ProcessSpec command) throws IOException {
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    int code =
        new Launch(
                command.toProcessBuilder(),
                SupervisedProcess.Supervisor.JAVA,
                command.supervision())
            .start(output, output)
            .await(TIMEOUT_MILLIS)
            .exitCode();
    if (code != 0) {
      throw new SandboxException(
          "its self-test ended with code %s: %s"
              .formatted(code, output.toString(UTF_8).strip().replace('\n', ' ')));
    }
    return output.toString(UTF_8).lines().toList();
  }

  private static Optional<String> judge(List<String> plain, List<String> confined) {
    for (Attempt attempt : ATTEMPTS) {
      if (!plain.contains(attempt.what) && attempt.demand != Demand.REFUSE_IF_POSSIBLE) {
        return Optional.of("in its self-test, " + attempt.what + " failed even without a sandbox");
      }
      if (confined.contains(attempt.what) != (attempt.demand == Demand.ALLOW)) {
        return Optional.of(
            "in its self-test, "
                + attempt.what
                + (attempt.demand == Demand.ALLOW ? " was refused" : " was not refused"));
      }
    }
    return Optional.empty();
  }
}
